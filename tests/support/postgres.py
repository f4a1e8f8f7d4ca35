"""A PostgreSQL server of the test's own, on loopback."""

import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.support.fleet import free_port, until

# The server refuses to run as root.
USER = "postgres" if os.geteuid() == 0 else None


def server_programs():
    """Debian keeps them off the PATH."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    return next((Path(path).parent for path in found if path), None)


class Postgres:
    def __init__(self, programs, folder):
        self._programs, self._folder, self.port = programs, folder, free_port()
        create = [
            programs / "initdb",
            "-D",
            folder,
            "-U",
            "test",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "-N",
        ]
        subprocess.run(create, user=USER, cwd="/", check=True, capture_output=True)
        self.start()

    def start(self):
        places = ["-D", self._folder, "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self._server = subprocess.Popen(
            [self._programs / "postgres", *places], user=USER, cwd="/", stderr=subprocess.DEVNULL
        )
        until(lambda: self._execute("SELECT 1"))

    def stop(self):
        self._server.send_signal(signal.SIGINT)
        self._server.wait()

    def _url(self, database):
        return f"postgresql://test@127.0.0.1:{self.port}/{database}"

    def _execute(self, statement):
        import psycopg

        url = self._url("postgres")
        with suppress(psycopg.OperationalError), psycopg.connect(url, autocommit=True) as session:
            session.execute(statement)
            return True
        return False

    def new_database(self):
        name = f"auction_{secrets.token_hex(4)}"
        assert self._execute(f"CREATE DATABASE {name}")
        return self._url(name)


@contextmanager
def postgres_server():
    pytest.importorskip("psycopg", reason="the postgres extra is not installed")
    if not (programs := server_programs()):
        pytest.skip("the PostgreSQL server is not installed")
    with tempfile.TemporaryDirectory(prefix="auction-postgres-") as folder:
        if USER:
            shutil.chown(folder, USER)
        server = Postgres(programs, folder)
        try:
            yield server
        finally:
            server.stop()
