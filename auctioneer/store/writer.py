"""The leader's store. Every write goes over the one connection that holds the lock."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import msgspec
import sqlalchemy as sql
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import SQLAlchemyError

from auctioneer.core.records import Changes, MissionRecord, Note, RobotRecord, SavedState
from auctioneer.recurring.timetable import Recurrence
from auctioneer.store import schema
from auctioneer.store.database import Database
from auctioneer.store.protocol import StoreError
from auctioneer.store.schema import decode_mission, encode, missions, notes, state, storable
from common.errors import InputError
from common.model.layout import Passage

_TERM = sql.select(state.c.term).with_for_update(read=True)
_FIND = sql.select(missions.c.body).where(missions.c.id.in_(sql.bindparam("ids", expanding=True)))
_ADD_NOTES = notes.insert()


def take_lead(database: Database, timezone: str) -> "SqlStore | None":
    """None while another daemon leads."""
    with schema.store_errors(), ExitStack() as undo:
        connection = undo.enter_context(database.engine.connect())
        if not database.try_lock(connection):
            if database.is_shared:
                return None
            raise InputError(
                f"{database.label}: another daemon is running on this state; stop it first "
                "(standbys need a postgresql:// state)"
            )
        # Back in the pool it would keep the lock.
        connection.detach()
        schema.create_if_absent(connection)
        connection.execute(state.update().values(term=state.c.term + 1, timezone=timezone))
        store = SqlStore(connection)
        connection.commit()
        undo.pop_all()
        return store


class SqlStore:
    def __init__(self, connection: sql.Connection) -> None:
        self._connection = connection
        self._term = connection.scalar(_TERM)
        self._last_mission, self.last_note = (
            connection.scalar(sql.select(sql.func.max(table.c.number))) or 0
            for table in (missions, notes)
        )
        self._upserts = {
            table: _upsert(connection, table)
            for table in (missions, schema.robots, schema.recurrences)
        }

    def close(self) -> None:
        with suppress(SQLAlchemyError):
            self._connection.close()

    @contextmanager
    def _transaction(self) -> Iterator[sql.Connection]:
        with schema.store_errors(), self._connection.begin():
            yield self._connection

    def confirm_lead(self) -> None:
        with self._transaction():
            self._check_term()

    def _check_term(self) -> None:
        """A second fence, in case something between us and the database keeps no session."""
        if self._connection.scalar(_TERM) != self._term:
            raise StoreError("another daemon has taken the lead")

    def load(self) -> SavedState:
        with self._transaction() as connection:
            bodies = sql.select(missions.c.body).where(schema.IS_OPEN).order_by(missions.c.number)
            closed = connection.execute(sql.select(state.c.closed)).scalar_one()
            return SavedState(
                [decode_mission(body) for body in connection.scalars(bodies)],
                self._all(schema.robots, RobotRecord),
                msgspec.json.decode(closed, type=frozenset[Passage]),
            )

    def last_noted_at(self) -> float:
        with self._transaction() as connection:
            body = connection.scalar(
                sql.select(notes.c.body).where(notes.c.number == self.last_note)
            )
            return schema.decode_note(body).at if body else 0.0

    def load_recurrences(self) -> list[Recurrence]:
        with self._transaction():
            return self._all(schema.recurrences, Recurrence)

    def _all(self, table: sql.Table, kind: type) -> list[Any]:
        bodies = self._connection.scalars(sql.select(table.c.body).order_by(table.c.id))
        return [msgspec.json.decode(body, type=kind) for body in bodies]

    def find(self, ids: Collection[str]) -> dict[str, MissionRecord]:
        if not ids:
            return {}
        with self._transaction() as connection:
            bodies = connection.scalars(_FIND, {"ids": [storable(name) for name in ids]})
            return {record.id: record for record in map(decode_mission, bodies)}

    def commit(self, changes: Changes, recurrences: Mapping[str, Recurrence | None]) -> None:
        numbered = enumerate(changes.missions.values(), self._last_mission + 1)
        rows = {
            missions: [_mission_row(number, record) for number, record in numbered],
            schema.robots: _plain_rows(changes.robots),
            schema.recurrences: _plain_rows(recurrences),
        }
        removed = [name for name, recurrence in recurrences.items() if recurrence is None]
        with self._transaction() as connection:
            self._check_term()
            for table, changed in rows.items():
                if changed:
                    connection.execute(self._upserts[table], changed)
            if changes.notes:
                written = enumerate(changes.notes, self.last_note + 1)
                connection.execute(_ADD_NOTES, [_note_row(*each) for each in written])
            if removed:
                table = schema.recurrences
                connection.execute(table.delete().where(table.c.id.in_(removed)))
            if changes.closed is not None:
                connection.execute(state.update().values(closed=encode(sorted(changes.closed))))
        self._last_mission += len(changes.missions)
        self.last_note += len(changes.notes)


def _upsert(connection: sql.Connection, table: sql.Table) -> sql.Executable:
    """A mission keeps the number that it was first stored under."""
    is_sqlite = connection.dialect.name == "sqlite"
    insert = sqlite.insert(table) if is_sqlite else postgresql.insert(table)
    changing = (column.name for column in table.columns if column.name not in ("id", "number"))
    return insert.on_conflict_do_update(
        index_elements=["id"], set_={name: insert.excluded[name] for name in changing}
    )


def _mission_row(number: int, record: MissionRecord) -> dict[str, object]:
    mission = record.mission
    return {
        "number": number,
        "id": record.id,
        "is_open": record.is_open,
        "status": record.status,
        "robot": record.robot,
        "family": mission.family and storable(mission.family),
        "priority": mission.priority and storable(mission.priority),
        "words": storable("\n".join((record.id, *mission.route)).casefold()),
        "body": encode(record),
    }


def _note_row(number: int, note: Note) -> dict[str, object]:
    return {"number": number, "kind": note.kind, "mission": note.mission, "body": encode(note)}


def _plain_rows(records: Mapping[str, object]) -> list[dict[str, object]]:
    return [{"id": name, "body": encode(record)} for name, record in records.items() if record]
