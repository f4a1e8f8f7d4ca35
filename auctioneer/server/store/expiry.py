"""Finding the finished missions of which nothing has been heard since some time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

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


def ended_before(database: Database, cutoff: float, now: float) -> Iterator[list[Ended]]:
    """In batches, oldest first."""
    reached = 0
    for old_through in _old_stretches(database, cutoff, now):
        while reached < old_through:
            with snapshot(database) as connection:
                page = _page(connection, notes.c.mission, reached, notes.c.number <= old_through)
                reached = page[-1].number if page else old_through
                ended = _ended(connection, {row.mission for row in page}, reached)
            if ended:
                yield ended


def _old_stretches(database: Database, cutoff: float, now: float) -> Iterator[int]:
    """Ever later numbers up to which all notes are old. It stops at the first recent one.

    A note that is damaged, or dated after `now`, is taken to be as old as the next sound one.
    """
    read = old_through = 0
    while True:
        with snapshot(database) as connection:
            page = _page(connection, notes.c.body, read)
        for read, body in page:
            if (at := _at(body)) < cutoff:
                old_through = read
            elif at <= now:
                yield old_through
                return
        if not page:
            return
        yield old_through


def _page(
    connection: sql.Connection, column: sql.Column[str], after: int, *which: sql.ColumnElement[bool]
) -> Sequence[Any]:
    select = sql.select(notes.c.number, column).order_by(notes.c.number).limit(NOTES_AT_A_TIME)
    later = select.where(notes.c.number > after, notes.c.mission.is_not(None), *which)
    return connection.execute(later).all()


def _at(body: str) -> float:
    with suppress(msgspec.DecodeError):
        return msgspec.json.decode(body, type=_Dated).at
    return inf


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
