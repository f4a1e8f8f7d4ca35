"""A backup, a migration or an export that fails leaves nothing that passes for a good one."""

import resource
import sqlite3
from contextlib import closing

import pytest

from auctioneer.server.store import copying
from auctioneer.server.store.database import open_database
from auctioneer.server.store.writer import take_lead
from common.errors import InputError
from tests.support.fleet import Process
from tests.support.records import commit, record
from tests.support.ward import auctioneer, json_of


@pytest.fixture
def state(tmp_path):
    with closing(open_database(str(tmp_path / "state"), create=True)) as database:
        with closing(take_lead(database, "UTC")) as store:
            commit(store, *(record(f"m{number:0100}") for number in range(2000)))
        return database.label


def with_little_room(folder, *arguments):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    process = Process(folder, "auctioneer", *arguments, preexec_fn=limit)
    assert (process.wait(), "Traceback" in process.output) == (2, False)


def test_a_backup_that_runs_out_of_room_leaves_nothing_and_can_be_tried_again(state, tmp_path):
    with_little_room(tmp_path, "backup", "--state", state, "--out", "monday")
    assert not (tmp_path / "monday").exists()
    assert json_of("backup", "--state", state, "--out", tmp_path / "monday")["missions"] == 2000


def test_an_export_that_runs_out_of_room_leaves_the_earlier_one_whole(state, tmp_path):
    json_of("export", "--state", state, "--out", tmp_path / "out")
    before = {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()}
    with_little_room(tmp_path, "export", "--state", state, "--out", "out")
    assert {file.name: file.read_bytes() for file in (tmp_path / "out").iterdir()} == before


def test_a_copy_that_was_killed_is_not_served(state, tmp_path, monkeypatch):
    monkeypatch.setattr(copying, "_publish", lambda *_: None)
    json_of("migrate", "--state", state, "--to", tmp_path / "killed")
    with pytest.raises(InputError, match="never finished"):
        open_database(str(tmp_path / "killed"), create=True)


def test_a_file_with_no_tables_is_not_served_as_an_empty_state(tmp_path, opened):
    with closing(sqlite3.connect(tmp_path / "auction.db")) as file:
        file.execute("PRAGMA journal_mode = WAL")
    with pytest.raises(InputError, match="is empty; restore a backup"):
        take_lead(opened(open_database(str(tmp_path), create=True)), "UTC")


def test_a_migration_that_fails_leaves_the_database_empty(state, postgres):
    with closing(sqlite3.connect(f"{state}/auction.db")) as file, file:
        file.execute("UPDATE auction_missions SET words = char(0) WHERE number = 2000")
    target = postgres.new_database()
    assert "nothing was written" in auctioneer("migrate", "--state", state, "--to", target).stderr
    assert "holds no state" in auctioneer("migrate", "--state", target, "--to", f"{state}2").stderr
