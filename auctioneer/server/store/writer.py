"""The leader's store. Every write goes over the one connection that holds the lock."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import msgspec
import sqlalchemy as sql
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import SQLAlchemyError

from auctioneer.core.records import Changes, MissionRecord, Note, RobotRecord, SavedState
from auctioneer.server.recurring.timetable import Recurrence
from auctioneer.server.store import schema
from auctioneer.server.store.database import Database
from auctioneer.server.store.direct import Direct
from auctioneer.server.store.protocol import StoreError
from auctioneer.server.store.schema import decode_mission, encode, missions, notes, state, storable
from common.errors import InputError

_TERM = sql.select(state.c.term).with_for_update(read=True)
_FIND_ONE = sql.select(missions.c.body).where(missions.c.id == sql.bindparam("id"))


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
        self._direct = direct = Direct(connection)
        self._read_term, self._find_one = direct.prepare(_TERM), direct.prepare(_FIND_ONE)
        self._writes = {
            table: direct.prepare(_upsert(connection, table))
            for table in (missions, schema.robots, schema.recurrences)
        }
        self._writes[notes] = direct.prepare(notes.insert().inline())
        recurrence = schema.recurrences.c.id == sql.bindparam("id")
        self._remove_recurrence = direct.prepare(schema.recurrences.delete().where(recurrence))
        self._set_closed = direct.prepare(state.update().values(closed=sql.bindparam("closed")))

    def close(self) -> None:
        with suppress(SQLAlchemyError):
            self._connection.close()

    @contextmanager
    def _transaction(self) -> Iterator[sql.Connection]:
        with schema.store_errors(), self._connection.begin():
            yield self._connection

    def confirm_lead(self) -> None:
        with self._direct.transaction():
            self._check_term()

    def _check_term(self) -> None:
        """A second fence, in case something between us and the database keeps no session."""
        if self._read_term.scalar({}) != self._term:
            raise StoreError("another daemon has taken the lead")

    def load(self) -> SavedState:
        with self._transaction() as connection:
            bodies = (
                sql.select(missions.c.id, missions.c.body)
                .where(schema.IS_OPEN)
                .order_by(missions.c.number)
            )
            closed = connection.execute(sql.select(state.c.closed)).scalar_one()
            return SavedState(
                [
                    _sound(missions, name, body, MissionRecord)
                    for name, body in connection.execute(bodies)
                ],
                self._all(schema.robots, RobotRecord),
                schema.decode_site(closed),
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
        rows = self._connection.execute(sql.select(table.c.id, table.c.body).order_by(table.c.id))
        return [_sound(table, name, body, kind) for name, body in rows]

    def find(self, ids: Collection[str]) -> dict[str, MissionRecord]:
        if not ids:
            return {}
        with self._direct.transaction():
            bodies = (self._find_one.scalar({"id": storable(name)}) for name in ids)
            return {record.id: record for record in map(decode_mission, filter(None, bodies))}

    def commit(self, changes: Changes, recurrences: Mapping[str, Recurrence | None]) -> None:
        numbered = enumerate(changes.missions.values(), self._last_mission + 1)
        written = enumerate(changes.notes, self.last_note + 1)
        rows = {
            missions: [_mission_row(number, record) for number, record in numbered],
            notes: [_note_row(number, note) for number, note in written],
            schema.robots: _plain_rows(changes.robots),
            schema.recurrences: _plain_rows(recurrences),
        }
        removed = [{"id": name} for name, recurrence in recurrences.items() if recurrence is None]
        with self._direct.transaction():
            self._check_term()
            for table, changed in rows.items():
                self._writes[table].run(changed)
            self._remove_recurrence.run(removed)
            if changes.site:
                self._set_closed.run([{"closed": encode(changes.site)}])
        self._last_mission += len(changes.missions)
        self.last_note += len(changes.notes)


def _sound(table: sql.Table, name: str, body: str, kind: type) -> Any:
    """Trying again would not help, and going on without the record would lose it."""
    try:
        return msgspec.json.decode(body, type=kind)
    except msgspec.DecodeError as error:
        raise InputError(
            f"the state is damaged: row {name!r} of {table.name} cannot be read ({error}); "
            "restore a backup, or note what the row holds and delete it"
        ) from None


def _upsert(connection: sql.Connection, table: sql.Table) -> sql.Insert:
    """A mission keeps the number that it was first stored under."""
    is_sqlite = connection.dialect.name == "sqlite"
    insert = sqlite.insert(table) if is_sqlite else postgresql.insert(table)
    changing = (column.name for column in table.columns if column.name not in ("id", "number"))
    return insert.inline().on_conflict_do_update(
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
