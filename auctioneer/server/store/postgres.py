"""A state in PostgreSQL, which several daemons share. The holder of an advisory lock leads."""

import os
import re
import socket
import threading
import time
from contextlib import suppress
from typing import Any
from weakref import WeakSet

import psycopg
import sqlalchemy as sql
import structlog
from psycopg.conninfo import conninfo_to_dict

from auctioneer.server.store.database import Database
from auctioneer.server.store.protocol import FROZEN_AFTER_S, STUCK_AFTER_S, LeaderStuck
from common.errors import InputError

ADVISORY_LOCK = 0x6D617563
PATIENCE = {"connect_timeout": "5", "tcp_user_timeout": "5000", "keepalives_idle": "5"}
CLOCKS_DIFFER_S = 10.0

_HOLDER = sql.text(
    """
    SELECT pid, wait_event_type, wait_event,
           extract(epoch FROM clock_timestamp() - state_change) AS unchanged_s
    FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND objid = :lock AND datname = current_database()
    """
).bindparams(lock=ADVISORY_LOCK)

log = structlog.get_logger()


class Postgres(Database):
    is_shared = True

    def __init__(self, address: str, *, writable: bool) -> None:
        given = _parse(address)
        place = given.get("host") or given.get("hostaddr") or given.get("service") or ""
        self.label = f"postgresql://{place}/{given.get('dbname', '')}"
        # Of several hosts, this picks the one that has been promoted.
        wanted = {"target_session_attrs": "read-write"} if writable else {}
        self._parameters: dict[str, Any] = PATIENCE | wanted | given | {"client_encoding": "UTF8"}
        self._sessions: WeakSet[psycopg.Connection[Any]] = WeakSet()
        self._sessions_lock = threading.Lock()
        self._warned: set[str] = set()
        self.engine = sql.create_engine(
            "postgresql+psycopg://",
            creator=self._connect,
            isolation_level="READ COMMITTED",
            pool_pre_ping=True,
        )

    def _connect(self) -> psycopg.Connection[Any]:
        session = psycopg.connect(**self._parameters, autocommit=True)
        with self._sessions_lock:
            self._sessions.add(session)
        try:
            self._inspect(session)
        except BaseException:
            session.close()
            raise
        session.autocommit = False
        return session

    def _inspect(self, session: psycopg.Connection[Any]) -> None:
        ((synchronous, fsync, offers_tls, over_tcp, now),) = session.execute(
            "SELECT current_setting('synchronous_commit'), current_setting('fsync')::bool,"
            " current_setting('ssl')::bool, inet_client_addr() IS NOT NULL,"
            " extract(epoch FROM clock_timestamp())"
        )
        if synchronous == "off":
            session.execute("SET synchronous_commit = on")
        if not fsync:
            self._warn_once("the database runs with fsync off, so a power cut can lose missions")
        if abs(float(now) - time.time()) > CLOCKS_DIFFER_S:
            self._warn_once("the database's clock and this machine's differ; synchronise both")
        chosen = session.info.get_parameters().get("sslmode") in ("disable", "allow")
        if offers_tls and over_tcp and not (session.pgconn.ssl_in_use or chosen):
            self._warn_once(
                "the link to the database fell back to clear text, though it offers TLS; "
                "see that $HOME can be read, and give sslmode=verify-full"
            )

    def _warn_once(self, warning: str) -> None:
        if warning not in self._warned:
            self._warned.add(warning)
            log.warning(warning, state=self.label)

    def check_fit(self, connection: sql.Connection, *, holds_state: bool) -> None:
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding != "UTF8":
            move = ", and move the state there with `auctioneer migrate`" if holds_state else ""
            raise InputError(
                f"{self.label}: its encoding is {encoding}, which is not safe for every name; "
                f"make a database with `createdb --encoding UTF8 --template template0`{move}"
            )

    def try_lock(self, connection: sql.Connection) -> bool:
        """A frozen process keeps its session open, and so its lock, until someone ends it."""
        if connection.scalar(sql.select(sql.func.pg_try_advisory_lock(ADVISORY_LOCK))):
            return True
        for holder in connection.execute(_HOLDER).all():
            if holder.unchanged_s is None:
                self._warn_once(
                    "the leader's session cannot be seen, so a frozen leader would keep the lead; "
                    "give each daemon the same role, and leave track_activities on"
                )
            elif holder.wait_event_type == "Client" and holder.unchanged_s > FROZEN_AFTER_S:
                connection.execute(sql.select(sql.func.pg_terminate_backend(holder.pid)))
            elif holder.unchanged_s > STUCK_AFTER_S:
                # Ending it would not help: the next leader would wait for the same thing.
                raise LeaderStuck(f"the leader's session waits for {holder.wait_event or 'work'}")
        return False

    def sever(self) -> None:
        """Not by cancelling: a cancelled wait for a replica is reported as a good commit."""
        with self._sessions_lock:
            sessions = list(self._sessions)
        for session in sessions:
            with suppress(psycopg.Error, OSError), _duplicate(session.fileno()) as link:
                link.shutdown(socket.SHUT_RDWR)


def _duplicate(descriptor: int) -> socket.socket:
    return socket.socket(fileno=os.dup(descriptor))


def _parse(address: str) -> dict[str, Any]:
    try:
        return conninfo_to_dict(address.replace("postgresql+psycopg://", "postgresql://", 1))
    except (psycopg.ProgrammingError, UnicodeError) as error:
        # What libpq quotes may be the password, or a part of it.
        problem = str(error).strip()
        if not problem.startswith("invalid URI query parameter"):
            problem = re.sub(r'".*"', '"..."', problem, flags=re.DOTALL)
        raise InputError(
            f"the database's address cannot be read ({problem}); write it as for psql, "
            "such as postgresql://USER@HOST:PORT/DATABASE"
        ) from None
