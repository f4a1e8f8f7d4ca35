"""The leader's store. Every write goes over the one connection that holds the lock."""

import threading
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

import msgspec
import sqlalchemy as sql
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import SQLAlchemyError

from auctioneer.core.records import Changes, DamagedRow, MissionRecord, RobotRecord, SavedState
from auctioneer.core.transitions import BEGUN
from auctioneer.server.recurring.timetable import Recurrence
from auctioneer.server.store import schema
from auctioneer.server.store.bodies import (
    LATEST_NOTES,
    damage,
    decode_site,
    encode,
    latest_time,
    sound,
)
from auctioneer.server.store.database import Database, SqliteFolder
from auctioneer.server.store.direct import Direct
from auctioneer.server.store.errors import store_errors
from auctioneer.server.store.protocol import Expired, StoreError
from auctioneer.server.store.rows import mission_row, note_row, plain_rows
from auctioneer.server.store.schema import missions, notes, state, storable
from auctioneer.server.store.versions import create_or_upgrade, has_state
from auctioneer.server.webhooks.record import Webhook

# Standbys take one long statement, as over a slow link, for a frozen leader.
ROWS_PER_READ = 200

T = TypeVar("T")

_TERM = sql.select(state.c.term).with_for_update(read=True)
_FIND_ONE = sql.select(missions.c.body).where(missions.c.id == sql.bindparam("id"))


def take_lead(database: Database, timezone: str) -> "SqlStore | None":
    """None while another daemon leads."""
    if isinstance(database, SqliteFolder):
        database.claim()
    with store_errors(), ExitStack() as undo:
        connection = undo.enter_context(database.engine.connect())
        if not database.try_lock(connection):
            return None
        # Back in the pool it would keep the lock.
        connection.detach()
        database.check_fit(connection, holds_state=has_state(connection))
        create_or_upgrade(connection)
        connection.execute(state.update().values(term=state.c.term + 1, timezone=timezone))
        store = SqlStore(connection)
        connection.commit()
        undo.pop_all()
        return store


class SqlStore:
    def __init__(self, connection: sql.Connection) -> None:
        self._connection = connection
        self._in_use = threading.RLock()
        self._closed = False
        self.term, self._pruned_through = connection.execute(
            sql.select(state.c.term, state.c.pruned_through)
        ).one()
        self._last_mission, last_kept_note = (
            connection.scalar(sql.select(sql.func.max(table.c.number))) or 0
            for table in (missions, notes)
        )
        self.last_note: int = max(last_kept_note, self._pruned_through)
        self._direct = direct = Direct(connection)
        self._read_term, self._find_one = direct.prepare(_TERM), direct.prepare(_FIND_ONE)
        self._writes = {
            table: direct.prepare(_upsert(connection, table))
            for table in (missions, schema.robots, schema.recurrences, schema.webhooks)
        }
        self._writes[notes] = direct.prepare(notes.insert().inline())
        recurrence = schema.recurrences.c.id == sql.bindparam("id")
        self._remove_recurrence = direct.prepare(schema.recurrences.delete().where(recurrence))
        webhook = schema.webhooks.c.id == sql.bindparam("id")
        self._remove_webhook = direct.prepare(schema.webhooks.delete().where(webhook))
        self._set_closed = direct.prepare(state.update().values(closed=sql.bindparam("closed")))

    def close(self) -> None:
        with self._in_use, suppress(SQLAlchemyError):
            self._closed = True
            # SQLAlchemy would first try to roll back, on a link that may be dead.
            self._direct.close()
            self._connection.invalidate()

    def _read(self, select: sql.Executable) -> Sequence[Any]:
        with self._in_use, store_errors(), self._connection.begin():
            return self._connection.execute(select).all()

    @contextmanager
    def _as_leader(self) -> Iterator[None]:
        """The term is a second fence, in case something on the way keeps no session."""
        with self._in_use, self._direct.transaction():
            if self._read_term.scalar({}) != self.term:
                raise StoreError("another daemon has taken the lead")
            yield

    def confirm_lead(self) -> None:
        with self._as_leader():
            pass

    def keep_alive(self) -> None:
        with self._in_use, suppress(StoreError):
            if not self._closed:
                self.confirm_lead()

    def load(self) -> SavedState:
        ((closed,),) = self._read(sql.select(state.c.closed))
        with store_errors():
            site = decode_site(closed)
        # Without a robot's record, others could be let into the ways that it holds.
        robots = [
            sound(schema.robots, row.id, row.body, RobotRecord)
            for row in self._rows(schema.robots.c.id)
        ]
        records, damaged = self._all(missions.c.number, MissionRecord, schema.IS_OPEN)
        damaged += self._all(schema.recurrences.c.id, Recurrence)[1]
        damaged += self._all(schema.webhooks.c.id, Webhook)[1]
        return SavedState(records, robots, site, damaged)

    def load_recurrences(self) -> list[Recurrence]:
        return self._all(schema.recurrences.c.id, Recurrence)[0]

    def load_webhooks(self) -> list[Webhook]:
        return self._all(schema.webhooks.c.id, Webhook)[0]

    def save_webhook(self, name: str, webhook: Webhook | None) -> None:
        with self._as_leader():
            self._writes[schema.webhooks].run(plain_rows({name: webhook}))
            self._remove_webhook.run([] if webhook else [{"id": name}])

    def _all(
        self, key: sql.Column[Any], kind: type[T], *which: Any
    ) -> tuple[list[T], list[DamagedRow]]:
        records, damaged = [], []
        for row in self._rows(key, *which):
            try:
                records.append(msgspec.json.decode(row.body, type=kind))
            except msgspec.DecodeError as error:
                damaged.append(_set_aside(key.table, row, error))
        return records, damaged

    def _rows(self, key: sql.Column[Any], *which: Any) -> Iterator[Any]:
        select = sql.select(key.label("key"), key.table).where(*which)
        page = select = select.order_by(key).limit(ROWS_PER_READ)
        while rows := self._read(page):
            yield from rows
            page = select.where(key > rows[-1].key)

    def last_noted_at(self) -> float:
        return latest_time(body for (body,) in self._read(LATEST_NOTES))

    def find(self, ids: Collection[str]) -> dict[str, MissionRecord]:
        if not ids:
            return {}
        with self._in_use, self._direct.transaction():
            bodies = {name: self._find_one.scalar({"id": storable(name)}) for name in ids}
        return {n: sound(missions, n, body, MissionRecord) for n, body in bodies.items() if body}

    def commit(self, changes: Changes, recurrences: Mapping[str, Recurrence | None]) -> None:
        if changes.site and changes.site.backup_at is not None:
            # The state has gone back in time, and its readers have not. No count of events
            # overtakes that of microseconds, so this is past every number that they have seen.
            last_note = max(self.last_note, time.time_ns() // 1000)
        else:
            last_note = self.last_note
        numbered = enumerate(changes.missions.values(), self._last_mission + 1)
        written = enumerate(changes.notes, last_note + 1)
        rows = {
            missions: [mission_row(number, record) for number, record in numbered],
            notes: [note_row(number, note) for number, note in written],
            schema.robots: plain_rows(changes.robots),
            schema.recurrences: plain_rows(recurrences),
        }
        removed = [{"id": name} for name, recurrence in recurrences.items() if recurrence is None]
        with self._as_leader():
            for table, changed in rows.items():
                self._writes[table].run(changed)
            self._remove_recurrence.run(removed)
            if changes.site:
                self._set_closed.run([{"closed": encode(changes.site)}])
        self._last_mission += len(changes.missions)
        if changes.notes:
            self.last_note = last_note + len(changes.notes)

    def prune(self, expired: Expired) -> None:
        through = self._pruned_through = max(self._pruned_through, expired.last_note)
        # Trips and crossings come with every mission, so they must not outlast them all.
        told = notes.c.mission.in_(expired.missions) | notes.c.kind.in_(("spent", "crossed"))
        story = told & (notes.c.number <= expired.last_note)
        with self._in_use, store_errors(), self._connection.begin():
            run = self._connection.execute
            mark = state.update().where(state.c.term == self.term).values(pruned_through=through)
            if not run(mark).rowcount:
                raise StoreError("another daemon has taken the lead")
            run(missions.delete().where(missions.c.id.in_(expired.missions), ~schema.IS_OPEN))
            run(notes.delete().where(story))


def _set_aside(table: sql.Table, row: Any, error: msgspec.DecodeError) -> DamagedRow:
    text = f"{damage(table, row.id, error)}, and is set aside"
    if table is not missions:
        return DamagedRow(text)
    return DamagedRow(text, row.id, row.robot if row.status in BEGUN else None)


def _upsert(connection: sql.Connection, table: sql.Table) -> sql.Insert:
    """A mission keeps the number that it was first stored under."""
    is_sqlite = connection.dialect.name == "sqlite"
    insert = sqlite.insert(table) if is_sqlite else postgresql.insert(table)
    changing = (column.name for column in table.columns if column.name not in ("id", "number"))
    return insert.inline().on_conflict_do_update(
        index_elements=["id"], set_={name: insert.excluded[name] for name in changing}
    )
