"""Reading what is committed, from any thread or process, beside the one that writes."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import msgspec
import sqlalchemy as sql
import structlog

from auctioneer.core.records import MissionRecord, Note
from auctioneer.server.store.bodies import decode_mission, decode_note, sound
from auctioneer.server.store.errors import store_errors
from auctioneer.server.store.schema import missions, notes, state, storable
from common.errors import InputError
from common.model.mission import Status

MAX_NUMBER = 2**63 - 1

T = TypeVar("T")

log = structlog.get_logger()


class Pruned(InputError):
    """The reader's place is not among the events that are kept."""


@dataclass(frozen=True, kw_only=True)
class MissionQuery:
    # Empty for any.
    statuses: Collection[Status] = ()
    robot: str | None = None
    family: str | None = None
    priority: str | None = None
    # Part of the id or of a place on the route, in any case.
    search: str | None = None
    limit: int = 100
    cursor: int | None = None
    newest_first: bool = False


class Page(NamedTuple):
    records: list[MissionRecord]
    next_cursor: int | None


class History:
    def __init__(self, engine: sql.Engine) -> None:
        self._engine = engine

    def mission(self, name: str) -> MissionRecord | None:
        with store_errors():
            rows = self._rows(sql.select(missions.c.body).where(missions.c.id == storable(name)))
            return sound(missions, name, rows[0].body, MissionRecord) if rows else None

    def missions(self, query: MissionQuery) -> Page:
        number = missions.c.number
        select = sql.select(number, missions.c.body).where(*_conditions(query))
        select = select.order_by(number.desc() if query.newest_first else number)
        with store_errors():
            rows = self._rows(select.limit(query.limit + 1))
        records = [record for _, record in _readable(missions, rows[: query.limit], decode_mission)]
        return Page(records, rows[query.limit - 1].number if len(rows) > query.limit else None)

    def story(self, mission: str) -> list[tuple[int, Note]]:
        return self._notes(notes.c.mission == storable(mission), None)

    def notes_after(self, number: int, limit: int) -> list[tuple[int, Note]]:
        found = self._notes(notes.c.number > _bounded(number), limit)
        # Read afterwards, so that it covers whatever was deleted before the notes were read.
        if number < (through := self.pruned_through()):
            raise Pruned(f"events up to {through} have been pruned; go on with after={through}")
        if not found and number > (last := self._last_note(through)):
            raise Pruned(
                f"there is no event {number}, as after a restore from a copy; the last is {last}: "
                f"read the missions afresh, and go on with after={last}"
            )
        return found

    def _last_note(self, pruned_through: int) -> int:
        with store_errors():
            ((last_kept,),) = self._rows(sql.select(sql.func.max(notes.c.number)))
        return max(last_kept or 0, pruned_through)

    def pruned_through(self) -> int:
        with store_errors():
            return int(self._rows(sql.select(state.c.pruned_through))[0][0])

    def _notes(self, which: sql.ColumnElement[bool], limit: int | None) -> list[tuple[int, Note]]:
        select = sql.select(notes.c.number, notes.c.body).where(which).order_by(notes.c.number)
        with store_errors():
            rows = self._rows(select.limit(limit))
        found = _readable(notes, rows, decode_note)
        if limit and rows and not found:
            return self._notes(notes.c.number > rows[-1].number, limit)
        return found

    def _rows(self, select: sql.Executable) -> Sequence[Any]:
        with self._engine.connect() as connection:
            return connection.execute(select).all()


def _readable(
    table: sql.Table, rows: Sequence[Any], decode: Callable[[str], T]
) -> list[tuple[int, T]]:
    """One damaged row must not hide the rest."""
    found = []
    for number, body in rows:
        try:
            found.append((number, decode(body)))
        except msgspec.DecodeError as error:
            log.error("a damaged row is left out", table=table.name, row=number, reason=str(error))
    return found


def _conditions(query: MissionQuery) -> list[sql.ColumnElement[bool]]:
    columns = missions.c
    conditions: list[sql.ColumnElement[bool]] = [
        columns[name] == storable(value)
        for name in ("robot", "family", "priority")
        if (value := getattr(query, name)) is not None
    ]
    if query.statuses:
        conditions.append(columns.status.in_(query.statuses))
    if query.search:
        conditions.append(
            columns.words.contains(storable(query.search.casefold()), autoescape=True)
        )
    if query.cursor is not None:
        at = _bounded(query.cursor)
        conditions.append(columns.number < at if query.newest_first else columns.number > at)
    return conditions


def _bounded(number: int) -> int:
    return max(0, min(number, MAX_NUMBER))
