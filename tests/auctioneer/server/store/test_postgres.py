"""Addresses, unfit databases, and links that stall."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
import sqlalchemy as sql
from structlog.testing import capture_logs

from auctioneer.server.store.database import SqliteFolder, is_folder, open_database
from auctioneer.server.store.protocol import StoreError
from auctioneer.server.store.versions import create_or_upgrade
from auctioneer.server.store.writer import take_lead
from common.errors import InputError
from tests.support.fleet import free_port, until
from tests.support.records import commit, record
from tests.support.relay import Relay
from tests.support.ward import json_of


@pytest.fixture
def lead(opened):
    return lambda address: opened(take_lead(opened(open_database(address, create=True)), "UTC"))


@pytest.mark.parametrize(
    "form",
    [
        "postgres://test@127.0.0.1:{dead},127.0.0.1:{port}/{name}",
        "postgresql:///{name}?host=127.0.0.1&port={port}&user=test&options=-c%20work_mem%3D8MB",
        "postgresql+psycopg://test:p%40ss@127.0.0.1:{port}/{name}",
        "host=127.0.0.1 port = {port} user=test dbname='{name}'",
        "service=ward dbname={name}",
    ],
)
def test_each_form_of_address_that_psql_takes_works(postgres, lead, form, tmp_path, monkeypatch):
    (tmp_path / "services").write_text(f"[ward]\nhost=127.0.0.1\nport={postgres.port}\nuser=test\n")
    monkeypatch.setenv("PGSERVICEFILE", str(tmp_path / "services"))
    name = urlsplit(postgres.new_database()).path[1:]
    assert lead(form.format(dead=free_port(), port=postgres.port, name=name)).term == 1


def test_any_one_of_libpqs_keywords_makes_an_address():
    options = pytest.importorskip("psycopg").pq.Conninfo.get_defaults()
    assert [each.keyword for each in options if is_folder(f"{each.keyword.decode()}=x")] == []
    assert is_folder("run=2")


def test_a_folder_that_looks_like_an_address_is_still_a_folder(tmp_path, monkeypatch, opened):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "host=a").mkdir()
    for name in ("host=a", "site=north"):
        assert isinstance(opened(open_database(name, create=True)), SqliteFolder)


@pytest.mark.parametrize("address", ["postgresql://u:hunter%zz@h/d", "host=h password=a hunter"])
def test_a_bad_address_is_refused_without_its_password(postgres, address):
    with pytest.raises(InputError, match="cannot be read") as refusal:
        open_database(address)
    assert "hunter" not in str(refusal.value)


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_is_not_utf8_is_refused_and_can_be_left(postgres, lead, encoding, tmp_path):
    address = postgres.new_database(f"ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    database = open_database(address)
    with database.engine.begin() as connection:
        create_or_upgrade(connection)
    database.close()
    assert json_of("migrate", "--state", address, "--to", tmp_path / "moved")["missions"] == 0
    with pytest.raises(InputError, match=f"its encoding is {encoding}.*migrate"):
        until(lambda: take_lead(database, "UTC"))


def test_a_database_that_only_reads_is_refused(postgres, lead):
    with pytest.raises(StoreError, match="read-only"):
        lead(f"{postgres.new_database()}?options=-cdefault_transaction_read_only%3Don")


def test_commits_wait_for_the_disk_whatever_the_default(postgres, opened):
    database = opened(
        open_database(f"{postgres.new_database()}?options=-csynchronous_commit%3Doff")
    )
    with database.engine.connect() as connection:
        assert connection.scalar(sql.text("SHOW synchronous_commit")) == "on"


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_a_fall_back_to_clear_text_is_not_silent(postgres, lead, tmp_path):
    postgres.make_certificate()
    (tmp_path / "unusable.crt").write_text("no certificate")
    with postgres.configured(ssl="on"):
        for query, warned in (("", False), (f"?sslcert={tmp_path}/unusable.crt", True)):
            with capture_logs() as logs:
                lead(postgres.new_database() + query)
            assert any("clear text" in entry["event"] for entry in logs) == warned


def test_a_commit_on_a_stalled_link_can_be_broken_off(postgres, opened):
    relay = opened(Relay(postgres.port))
    address = postgres.new_database().replace(f":{postgres.port}/", f":{relay.port}/")
    database = opened(open_database(address))
    store = opened(take_lead(database, "UTC"))
    relay.stall()
    with ThreadPoolExecutor(1) as pool:
        stuck = pool.submit(commit, store, record("m1"))
        until(stuck.running)
        database.sever()
        assert isinstance(stuck.exception(), StoreError)
