"""Where a state lives, and how one daemon at a time comes to write it."""

import fcntl
import os
import sqlite3
from abc import ABC, abstractmethod
from pathlib import Path

import sqlalchemy as sql
from sqlalchemy.exc import ArgumentError

from common.errors import InputError
from common.extras import needs_extra

# A leader proves itself alive this often, and a standby ends the session of one that has not.
CONFIRM_EVERY_S = 0.5
FROZEN_AFTER_S = 3.0
ADVISORY_LOCK = 0x6D617563


class Database(ABC):
    engine: sql.Engine
    # For messages: it holds no password.
    label: str
    # Whether other daemons may stand by on it.
    is_shared: bool

    @abstractmethod
    def try_lock(self, connection: sql.Connection) -> bool:
        """Become the one writer, at least for as long as the connection lasts."""

    def close(self) -> None:
        self.engine.dispose()


class SqliteFolder(Database):
    is_shared = False

    def __init__(self, folder: Path, *, create: bool) -> None:
        self.label = str(folder)
        self._lock_file = folder / "daemon.lock"
        self._lock: int | None = None
        file = folder / "auction.db"
        if folder.is_file():
            raise InputError(f"{folder} is a file; a state is a folder, which holds {file.name}")
        if file.is_file() and not file.stat().st_size:
            raise InputError(f"{file} is empty; restore a backup, or delete it to start afresh")
        if create:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        elif not file.is_file():
            raise InputError(f"{folder} holds no state; give the --state of `auctioneer serve`")
        self.engine = sql.create_engine(sql.URL.create("sqlite", database=str(file.absolute())))
        sql.event.listen(self.engine, "connect", _prepare_sqlite)
        sql.event.listen(self.engine, "begin", _begin_sqlite)

    def try_lock(self, connection: sql.Connection) -> bool:
        """The kernel frees the lock when the process ends, however it ends."""
        if self._lock is None:
            self._lock = os.open(self._lock_file, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    def close(self) -> None:
        super().close()
        if self._lock is not None:
            os.close(self._lock)
            self._lock = None


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # Left to itself, the driver would run reads and new tables outside any transaction.
    connection.isolation_level = None
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")


def _begin_sqlite(connection: sql.Connection) -> None:
    connection.exec_driver_sql("BEGIN")


_END_FROZEN_LEADER = sql.text(
    """
    SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND objid = :lock AND datname = current_database()
      AND wait_event_type = 'Client'
      AND state_change < clock_timestamp() - make_interval(secs => :frozen_s)
    """
).bindparams(lock=ADVISORY_LOCK, frozen_s=FROZEN_AFTER_S)


class Postgres(Database):
    is_shared = True

    def __init__(self, address: str) -> None:
        try:
            url = sql.make_url(address).set(drivername="postgresql+psycopg")
        except (ArgumentError, ValueError):
            raise InputError("--state: write it as postgresql://USER@HOST:PORT/DATABASE") from None
        self.label = f"postgresql://{url.host or ''}/{url.database or ''}"
        patience = {"connect_timeout": "5", "tcp_user_timeout": "5000", "keepalives_idle": "5"}
        with needs_extra("postgres", "A state in PostgreSQL"):
            self.engine = sql.create_engine(
                url.set(query={**patience, **url.query}), pool_pre_ping=True
            )

    def try_lock(self, connection: sql.Connection) -> bool:
        """A frozen process keeps its session open, and so its lock, until someone ends it."""
        if connection.scalar(sql.select(sql.func.pg_try_advisory_lock(ADVISORY_LOCK))):
            return True
        connection.execute(_END_FROZEN_LEADER)
        return False


def open_database(location: str, *, create: bool = False) -> Database:
    if not location.strip():
        raise InputError("the state has no name; give a folder, or a postgresql:// address")
    scheme, is_url, _ = location.partition("://")
    if not is_url:
        return SqliteFolder(Path(location), create=create)
    if scheme not in ("postgresql", "postgres", "postgresql+psycopg"):
        raise InputError(f"a state is a folder or a postgresql:// address, not {scheme}://")
    return Postgres(location)
