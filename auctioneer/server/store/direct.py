"""Statements compiled once by SQLAlchemy and then run on the driver itself.

Every award waits for a look-up and two commits, and SQLAlchemy would be much of their time.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import sqlalchemy as sql
from sqlalchemy.engine.interfaces import DBAPICursor
from sqlalchemy.sql.compiler import SQLCompiler

from auctioneer.server.store.errors import store_errors
from auctioneer.server.store.protocol import StoreError

Row = Mapping[str, object]


class Statement:
    def __init__(self, cursor: DBAPICursor, compiled: SQLCompiler) -> None:
        self._cursor = cursor
        self._text = compiled.string
        self._order = compiled.positiontup

    def _values(self, row: Row) -> Any:
        return row if self._order is None else [row[name] for name in self._order]

    def run(self, rows: Sequence[Row]) -> None:
        if rows:
            self._cursor.executemany(self._text, [self._values(row) for row in rows])

    def scalar(self, row: Row) -> Any:
        self._cursor.execute(self._text, self._values(row))
        found = self._cursor.fetchall()
        return found[0][0] if found else None


class Direct:
    def __init__(self, connection: sql.Connection) -> None:
        self._dialect = connection.dialect
        self._driver = connection.connection
        self._cursor = self._driver.cursor()

    def close(self) -> None:
        if link := self._driver.dbapi_connection:
            link.close()

    def prepare(self, statement: sql.ClauseElement) -> Statement:
        return Statement(self._cursor, self._dialect.statement_compiler(self._dialect, statement))

    @contextmanager
    def transaction(self) -> Iterator[None]:
        failure = self._dialect.loaded_dbapi.Error
        try:
            with store_errors():
                if self._dialect.name == "sqlite":
                    self._cursor.execute("BEGIN")
                yield
                self._driver.commit()
        except Exception as error:
            with suppress(failure):
                self._driver.rollback()
            if isinstance(error, failure):
                raise StoreError(" ".join(str(error).split())) from error
            raise
