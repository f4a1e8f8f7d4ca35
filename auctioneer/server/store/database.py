"""Where a state lives, and how one daemon at a time comes to write it."""

import os
import re
import sqlite3
from abc import ABC, abstractmethod
from pathlib import Path

import sqlalchemy as sql

from common.disk import LockFile
from common.errors import InputError
from common.extras import needs_extra

FILE_NAME = "auction.db"
# A copy has this name until it is whole.
DRAFT_NAME = "auction.db.unfinished"
POSTGRES_SCHEMES = ("postgresql", "postgres", "postgresql+psycopg")
# The other form of address that psql takes, as in `host=db.example dbname=auction`.
# They are listed since libpq may not be installed, and a folder may well be called `run=2`.
POSTGRES_KEYWORDS = re.compile(
    r"(^|\s)(host|hostaddr|port|dbname|user|password|passfile|service|servicefile|options"
    r"|(ssl|gss|krb|require|keepalives|oauth_|scram_)\w*|(fallback_)?application_name"
    r"|channel_binding|client_encoding|connect_timeout|tcp_user_timeout|replication"
    r"|target_session_attrs|load_balance_hosts|(min|max)_protocol_version)\s*="
)


class Database(ABC):
    engine: sql.Engine
    # For messages: it holds no password.
    label: str
    # Whether other daemons may stand by on it.
    is_shared: bool

    @abstractmethod
    def try_lock(self, connection: sql.Connection) -> bool:
        """Become the one writer, at least for as long as the connection lasts."""

    @abstractmethod
    def check_fit(self, connection: sql.Connection, *, holds_state: bool) -> None:
        """Raise InputError if a state must not be written here."""

    @abstractmethod
    def sever(self) -> None:
        """From another thread, make whatever waits for the database fail, if that can be done."""

    def close(self) -> None:
        self.engine.dispose()


class SqliteFolder(Database):
    is_shared = False

    def __init__(self, folder: Path, *, create: bool, file_name: str = FILE_NAME) -> None:
        self.label = str(folder)
        self.lock = LockFile(folder / "daemon.lock")
        self._file = file = folder / file_name
        self._is_new = not file.is_file()
        if folder.is_file():
            raise InputError(f"{folder} is a file; a state is a folder, which holds {FILE_NAME}")
        if not self._is_new and not file.stat().st_size:
            raise self._empty()
        if self._is_new and (folder / DRAFT_NAME).exists():
            raise InputError(f"{folder} holds a copy that was never finished; delete the folder")
        if create:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        elif self._is_new:
            raise InputError(f"{folder} holds no state; give the --state of `auctioneer serve`")
        self.engine = sql.create_engine(sql.URL.create("sqlite", database=str(file.absolute())))
        sql.event.listen(self.engine, "connect", _prepare_sqlite)
        sql.event.listen(self.engine, "begin", _begin_sqlite)

    def _empty(self) -> InputError:
        return InputError(f"{self._file} is empty; restore a backup, or delete it to start afresh")

    def try_lock(self, connection: sql.Connection) -> bool:
        return self.lock.try_take()

    def claim(self) -> None:
        if not self.lock.try_take():
            raise InputError(
                f"{self.label}: another daemon is running on this state; stop it first "
                "(standbys need a postgresql:// state)"
            )

    def check_fit(self, connection: sql.Connection, *, holds_state: bool) -> None:
        """A file with no tables is what a failed copy leaves."""
        if not (holds_state or self._is_new):
            raise self._empty()

    def sever(self) -> None:
        """A wait for the disk cannot be broken off."""

    def close(self) -> None:
        super().close()
        self.lock.close()


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # Left to itself, the driver would run reads and new tables outside any transaction.
    connection.isolation_level = None
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")


def _begin_sqlite(connection: sql.Connection) -> None:
    connection.exec_driver_sql("BEGIN")


def is_folder(location: str) -> bool:
    if not location.strip():
        raise InputError("the state has no name; give a folder, or a postgresql:// address")
    if POSTGRES_KEYWORDS.search(location):
        return os.path.isdir(location)  # noqa: PTH112 - Path.is_dir raises for a long name
    scheme, is_url, _ = location.partition("://")
    if is_url and scheme not in POSTGRES_SCHEMES:
        raise InputError(f"a state is a folder or a postgresql:// address, not {scheme}://")
    return not is_url


def open_database(location: str, *, create: bool = False) -> Database:
    """With `create`, it is opened to be written."""
    if is_folder(location):
        return SqliteFolder(Path(location), create=create)
    with needs_extra("postgres", "A state in PostgreSQL"):
        from auctioneer.server.store.postgres import Postgres
    return Postgres(location, writable=create)
