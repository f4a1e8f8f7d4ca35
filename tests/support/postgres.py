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

    def new_database(self, options=""):
        name = f"auction_{secrets.token_hex(4)}"
        assert self._execute(f"CREATE DATABASE {name} {options}")
        return self._url(name)

    @contextmanager
    def configured(self, **settings):
        """For the whole server, by the time that the block begins."""
        try:
            for name, value in settings.items():
                assert self._execute(f"ALTER SYSTEM SET {name} = '{value}'")
            self._restart()
            yield
        finally:
            assert self._execute("ALTER SYSTEM RESET ALL")
            self._restart()

    def _restart(self):
        self.stop()
        self.start()

    def withhold_commits(self, withheld):
        """As when the synchronous replica is down."""
        replica = "absent" if withheld else ""
        assert self._execute(f"ALTER SYSTEM SET synchronous_standby_names = '{replica}'")
        assert self._execute("SELECT pg_reload_conf()")

    def make_certificate(self):
        """Where the server looks for it, once `ssl` is on."""
        make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
        files = ["-keyout", "server.key", "-out", "server.crt"]
        subprocess.run(
            [*make, *files], user=USER, cwd=self._folder, check=True, capture_output=True
        )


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
