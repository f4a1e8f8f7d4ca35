"""Finding the finished missions of which nothing has been heard since some time."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import msgspec
import sqlalchemy as sql

from auctioneer.server.store.copying import snapshot
from auctioneer.server.store.database import Database
from auctioneer.server.store.schema import missions, notes

NOTES_AT_A_TIME = 2000


class Ended(NamedTuple):
    id: str
    # As stored. A robot's late report can name a mission that has no record.
    body: str | None
    notes: dict[int, str]

    @property
    def last_note(self) -> int:
        return max(self.notes)


class _Dated(msgspec.Struct):
    at: float


def ended_before(database: Database, cutoff: float) -> Iterator[list[Ended]]:
    """In batches, oldest first. It walks the notes in order, and stops at the first recent one."""
    reached, more = 0, True
    while more:
        with snapshot(database) as connection:
            page = connection.execute(
                sql.select(notes.c.number, notes.c.mission, notes.c.body)
                .where(notes.c.number > reached, notes.c.mission.is_not(None))
                .order_by(notes.c.number)
                .limit(NOTES_AT_A_TIME)
            ).all()
            recent = next((n for n, row in enumerate(page) if _at(row.body) >= cutoff), None)
            if not (old := page[:recent]):
                return
            reached, more = old[-1].number, recent is None
            ended = _ended(connection, {row.mission for row in old}, reached)
        if ended:
            yield ended


def _at(body: str) -> float:
    with suppress(msgspec.DecodeError):
        return msgspec.json.decode(body, type=_Dated).at
    return 0.0


def _ended(connection: sql.Connection, names: set[str], reached: int) -> list[Ended]:
    select = sql.select(missions.c.id, missions.c.is_open, missions.c.body)
    records = {row.id: row for row in connection.execute(select.where(missions.c.id.in_(names)))}
    closed = [name for name in names if not (name in records and records[name].is_open)]
    stories: dict[str, dict[int, str]] = defaultdict(dict)
    told = sql.select(notes.c.number, notes.c.mission, notes.c.body).order_by(notes.c.number)
    for number, name, body in connection.execute(told.where(notes.c.mission.in_(closed))):
        stories[name][number] = body
    found = (
        Ended(name, records[name].body if name in records else None, story)
        for name, story in stories.items()
    )
    return sorted((each for each in found if each.last_note <= reached), key=lambda e: e.last_note)
