"""The tables. A record is JSON in `body`; the other columns exist to find it by."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import msgspec
import sqlalchemy as sql
from sqlalchemy.exc import DBAPIError, SQLAlchemyError
from sqlalchemy.schema import CreateColumn

from auctioneer.core.events import Conflict
from auctioneer.core.records import Closure, MissionRecord, Note, SiteRecord
from auctioneer.server.store.protocol import StoreError
from common.errors import InputError

# Version 2 adds the webhooks, a column to `state`, and fields that version 1 would misread.
SCHEMA_VERSION = 2

# SQLite orders a table by its key only if that is of exactly this type.
_Number = sql.BigInteger().with_variant(sql.Integer(), "sqlite")

tables = sql.MetaData()
# One row. `term` rises each time a daemon takes the lead.
state = sql.Table(
    "auction_state",
    tables,
    sql.Column("schema_version", sql.Integer, nullable=False),
    sql.Column("term", sql.BigInteger, nullable=False),
    sql.Column("timezone", sql.Text, nullable=False),
    sql.Column("closed", sql.Text, nullable=False),
    # Notes up to this number may have been pruned.
    sql.Column("pruned_through", sql.BigInteger, nullable=False, server_default="0"),
)
missions = sql.Table(
    "auction_missions",
    tables,
    sql.Column("number", _Number, primary_key=True, autoincrement=False),
    sql.Column("id", sql.Text, nullable=False, unique=True),
    sql.Column("is_open", sql.Boolean, nullable=False),
    sql.Column("status", sql.Text, nullable=False),
    sql.Column("robot", sql.Text),
    sql.Column("family", sql.Text),
    sql.Column("priority", sql.Text),
    sql.Column("words", sql.Text, nullable=False),
    sql.Column("body", sql.Text, nullable=False),
    sql.Index("auction_missions_by_status", "status", "number"),
)
IS_OPEN = missions.c.is_open == sql.true()
sql.Index(
    "auction_missions_open", missions.c.number, sqlite_where=IS_OPEN, postgresql_where=IS_OPEN
)
notes = sql.Table(
    "auction_notes",
    tables,
    sql.Column("number", _Number, primary_key=True, autoincrement=False),
    sql.Column("kind", sql.Text, nullable=False),
    sql.Column("mission", sql.Text),
    sql.Column("body", sql.Text, nullable=False),
    sql.Index("auction_notes_by_mission", "mission", "number"),
)
robots, recurrences, webhooks = (
    sql.Table(
        name,
        tables,
        sql.Column("id", sql.Text, primary_key=True),
        sql.Column("body", sql.Text, nullable=False),
    )
    for name in ("auction_robots", "auction_recurrences", "auction_webhooks")
)

decode_mission = msgspec.json.Decoder(MissionRecord).decode
decode_note = msgspec.json.Decoder(Note).decode


def decode_site(text: str) -> SiteRecord:
    """The column `closed`. In version 1 it held the closed passages alone."""
    if text.startswith("["):
        return SiteRecord(closures=msgspec.json.decode(text, type=tuple[Closure, ...]))
    return msgspec.json.decode(text, type=SiteRecord)


LATEST_NOTES = sql.select(notes.c.body).order_by(notes.c.number.desc()).limit(10)


def latest_time(latest_notes: Iterable[str]) -> float:
    """That of the first one that is not damaged."""
    for body in latest_notes:
        with suppress(msgspec.DecodeError):
            return decode_note(body).at
    return 0.0


def encode(record: object) -> str:
    return msgspec.json.encode(record).decode()


def sound(table: sql.Table, name: str, body: str, kind: type) -> Any:
    """Not a StoreError: trying again would not help, and the other rows are as good as ever."""
    try:
        return msgspec.json.decode(body, type=kind)
    except msgspec.DecodeError as error:
        raise Conflict(
            f"the state is damaged: row {name!r} of {table.name} cannot be read ({error}); "
            "restore a backup, or note what the row holds and delete it"
        ) from None


def storable(text: str) -> str:
    """PostgreSQL takes no NUL, and neither database a lone surrogate. No mission's id has one."""
    return text.replace("\0", "\x01").encode(errors="backslashreplace").decode()


def exists(connection: sql.Connection) -> bool:
    """Whether there is a state at all. One of a later version is refused."""
    if not sql.inspect(connection).has_table(state.name):
        return False
    version = connection.scalar(sql.select(state.c.schema_version))
    if version not in range(1, SCHEMA_VERSION + 1):
        raise InputError(
            f"the state has schema version {version}, and this mission-auction reads up to "
            f"version {SCHEMA_VERSION}; upgrade mission-auction"
        )
    return True


def stored_columns(connection: sql.Connection, table: sql.Table) -> list[sql.Column[Any]]:
    """A state of an earlier version lacks some."""
    inspector = sql.inspect(connection)
    found = inspector.get_columns(table.name) if inspector.has_table(table.name) else []
    return [table.c[column["name"]] for column in found if column["name"] in table.c]


def create_or_upgrade(connection: sql.Connection) -> None:
    """Within the caller's transaction, so that an upgrade is made whole or not at all."""
    is_new = not exists(connection)
    tables.create_all(connection)
    if is_new:
        first = {"schema_version": SCHEMA_VERSION, "term": 0, "timezone": "UTC", "closed": "[]"}
        connection.execute(state.insert(), first)
        return
    present = {column.name for column in stored_columns(connection, state)}
    for column in state.columns:
        if column.name not in present:
            definition = CreateColumn(column).compile(connection)
            connection.exec_driver_sql(f"ALTER TABLE {state.name} ADD COLUMN {definition}")
    connection.execute(state.update().values(schema_version=SCHEMA_VERSION))


@contextmanager
def store_errors() -> Iterator[None]:
    """In the driver's own words: SQLAlchemy's would quote the statement and its values."""
    try:
        yield
    except DBAPIError as error:
        raise StoreError(" ".join(str(error.orig).split())) from error
    except SQLAlchemyError as error:
        raise StoreError(str(error)) from error
    except msgspec.DecodeError as error:
        raise StoreError(f"a record is damaged ({error})") from error
