"""Reading what is committed, from any thread or process, beside the one that writes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sqlalchemy as sql

from auctioneer.core.records import MissionRecord, Note
from auctioneer.server.store.schema import (
    decode_mission,
    decode_note,
    missions,
    notes,
    storable,
    store_errors,
)
from common.model.mission import Status

MAX_NUMBER = 2**63 - 1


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
            return decode_mission(rows[0].body) if rows else None

    def missions(self, query: MissionQuery) -> Page:
        number = missions.c.number
        select = sql.select(number, missions.c.body).where(*_conditions(query))
        select = select.order_by(number.desc() if query.newest_first else number)
        with store_errors():
            rows = self._rows(select.limit(query.limit + 1))
            records = [decode_mission(row.body) for row in rows[: query.limit]]
        return Page(records, rows[query.limit - 1].number if len(rows) > query.limit else None)

    def story(self, mission: str) -> list[tuple[int, Note]]:
        return self._notes(notes.c.mission == storable(mission), None)

    def notes_after(self, number: int, limit: int) -> list[tuple[int, Note]]:
        return self._notes(notes.c.number > _bounded(number), limit)

    def _notes(self, which: sql.ColumnElement[bool], limit: int | None) -> list[tuple[int, Note]]:
        select = sql.select(notes.c.number, notes.c.body).where(which).order_by(notes.c.number)
        with store_errors():
            return [(number, decode_note(body)) for number, body in self._rows(select.limit(limit))]

    def _rows(self, select: sql.Executable) -> Sequence[Any]:
        with self._engine.connect() as connection:
            return connection.execute(select).all()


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
