"""Reading a whole state as of one moment, and copying it to another database of either kind."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sql
from msgspec.structs import replace

from auctioneer.server.store import schema
from auctioneer.server.store.bodies import LATEST_NOTES, decode_site, encode, latest_time
from auctioneer.server.store.database import (
    DRAFT_NAME,
    FILE_NAME,
    Database,
    SqliteFolder,
    is_folder,
    open_database,
)
from auctioneer.server.store.errors import store_errors
from auctioneer.server.store.versions import SCHEMA_VERSION, has_state, stored_columns
from common.disk import sync_folder
from common.errors import InputError

ROWS_AT_A_TIME = 2000


@contextmanager
def snapshot(database: Database) -> Iterator[sql.Connection]:
    """It holds up no daemon that is writing."""
    with store_errors(), database.engine.connect() as connection:
        if database.is_shared:
            connection.execution_options(isolation_level="REPEATABLE READ")
        if not has_state(connection):
            raise InputError(f"{database.label} holds no state")
        yield connection


def stream(connection: sql.Connection, select: sql.Executable) -> sql.Result[Any]:
    return connection.execute(select, execution_options={"yield_per": ROWS_AT_A_TIME})


@contextmanager
def new_database(location: str) -> Iterator[Database]:
    """Unless the block ends well, nothing is left there that a daemon would serve."""
    if not is_folder(location):
        with closing(open_database(location, create=True)) as database:
            yield database
        return
    folder = Path(location)
    if (folder / FILE_NAME).exists():
        raise InputError(f"{folder} holds a state already; give a new place")
    draft, made = folder / DRAFT_NAME, not folder.exists()
    database = SqliteFolder(folder, create=True, file_name=DRAFT_NAME)
    with closing(database):
        database.claim()
        try:
            yield database
            _publish(database, draft)
        except BaseException:
            database.engine.dispose()
            for leftover in (*folder.glob(f"{DRAFT_NAME}*"), database.lock.path):
                leftover.unlink()
            if made:
                with suppress(OSError):
                    folder.rmdir()
            raise


def _publish(database: Database, draft: Path) -> None:
    # Closing would move the log into the file too, but would not say if that failed.
    with store_errors(), database.engine.connect() as connection:
        connection.exec_driver_sql("COMMIT")
        connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
    database.engine.dispose()
    draft.rename(draft.with_name(FILE_NAME))
    sync_folder(draft.parent)


def copy_state(source: Database, target: Database, *, moving: bool) -> int:
    """All or nothing, and in the present version. Returns the number of missions."""
    with snapshot(source) as reader, target.engine.connect() as writer:
        if moving and not source.try_lock(reader):
            raise InputError(f"a daemon is running on {source.label}; stop it first")
        if has_state(writer) or not target.try_lock(writer):
            raise InputError(f"{target.label} holds a state already; give a new place")
        target.check_fit(writer, holds_state=False)
        schema.tables.create_all(writer)
        for table in schema.tables.sorted_tables:
            if columns := stored_columns(reader, table):
                rows = stream(reader, sql.select(*columns)).mappings()
                for part in rows.partitions(ROWS_AT_A_TIME):
                    writer.execute(table.insert(), [dict(row) for row in part])
        writer.execute(schema.state.update().values(schema_version=SCHEMA_VERSION))
        if not moving:
            _mark_as_backup(writer)
        count = writer.execute(sql.select(sql.func.count()).select_from(schema.missions))
        copied = count.scalar_one()
        writer.commit()
        return copied


def _mark_as_backup(copy: sql.Connection) -> None:
    """Whoever serves it then asks the robots what they have done since."""
    site = decode_site(copy.execute(sql.select(schema.state.c.closed)).scalar_one())
    if site.backup_at is None:
        marked = replace(site, backup_at=latest_time(copy.scalars(LATEST_NOTES).all()))
        copy.execute(schema.state.update().values(closed=encode(marked)))
