"""Which version a state has, and bringing it up to the present one."""

from typing import Any

import sqlalchemy as sql
from sqlalchemy.schema import CreateColumn

from auctioneer.server.store.schema import state, tables
from common.errors import InputError

# Version 2 adds the webhooks, a column to `state`, and fields that version 1 would misread.
SCHEMA_VERSION = 2


def has_state(connection: sql.Connection) -> bool:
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
    is_new = not has_state(connection)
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
