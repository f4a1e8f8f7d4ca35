"""Reading a whole state as of one moment, and copying it to another database of either kind."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sql

from auctioneer.server.store import schema
from auctioneer.server.store.database import Database
from common.errors import InputError

ROWS_AT_A_TIME = 2000


@contextmanager
def snapshot(database: Database) -> Iterator[sql.Connection]:
    """It holds up no daemon that is writing."""
    with schema.store_errors(), database.engine.connect() as connection:
        if database.is_shared:
            connection.execution_options(isolation_level="REPEATABLE READ")
        if not schema.exists(connection):
            raise InputError(f"{database.label} holds no state")
        yield connection


def stream(connection: sql.Connection, select: sql.Executable) -> sql.Result[Any]:
    return connection.execute(select, execution_options={"yield_per": ROWS_AT_A_TIME})


def copy_state(source: Database, target: Database, *, moving: bool) -> int:
    """All or nothing. Returns the number of missions."""
    with snapshot(source) as reader, target.engine.connect() as writer:
        if moving and not source.try_lock(reader):
            raise InputError(f"a daemon is running on {source.label}; stop it first")
        if schema.exists(writer) or not target.try_lock(writer):
            raise InputError(f"{target.label} holds a state already; give a new place")
        schema.tables.create_all(writer)
        for table in schema.tables.sorted_tables:
            for rows in stream(reader, table.select()).mappings().partitions(ROWS_AT_A_TIME):
                writer.execute(table.insert(), [dict(row) for row in rows])
        count = writer.execute(sql.select(sql.func.count()).select_from(schema.missions))
        copied = count.scalar_one()
        writer.commit()
        return copied
