"""What each released format version wrote must open, whole. Never rewrite these files."""

import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import msgspec
import pytest
import sqlalchemy as sql

from auctioneer.server.access.robot_keys import RobotKeys
from auctioneer.server.access.tokens import TokenFile
from auctioneer.server.store import schema
from auctioneer.server.store.archive import write_archive
from auctioneer.server.store.database import open_database
from auctioneer.server.store.expiry import Ended
from auctioneer.server.webhooks.record import Webhook
from robot_agent.process.memory_file import MemoryFile
from tests.support.ward import json_of

V1, V2 = (Path(__file__).with_name(name) for name in ("v1", "v2"))


def restore(fleet, sample):
    shutil.copy(sample / "site.toml", fleet.site)
    fleet.state.mkdir()
    with closing(sqlite3.connect(fleet.state / "auction.db")) as database:
        database.executescript((sample / "state.sql").read_text())


def version_of(state):
    with closing(open_database(str(state))) as database, database.engine.connect() as connection:
        return connection.scalar(sql.select(schema.state.c.schema_version))


@pytest.mark.parametrize("kind", ["sqlite", "postgres", "moved first"])
def test_a_state_of_version_1_is_upgraded_and_served(fleet, request, kind):
    restore(fleet, V1)
    if kind == "postgres":
        fleet.state = request.getfixturevalue("postgres").new_database()
        with pytest.importorskip("psycopg").connect(fleet.state) as session:
            session.execute((V1 / "state-postgresql.sql").read_text())
    elif kind == "moved first":
        json_of("migrate", "--state", fleet.state, "--to", fleet.folder / "moved")
        assert version_of(fleet.state) == 1
        fleet.state = fleet.folder / "moved"
    daemon = fleet.daemon()
    assert version_of(fleet.state) == 2
    statuses = {"done": "done", "running": "running", "queued": "assigned", "waiting": "waiting"}
    assert daemon.statuses().items() >= statuses.items()
    assert daemon.robots()["r1"]["plan"] == ["running", "queued"]
    assert daemon.robots()["r2"]["drained"]
    assert daemon.story("done")[1]["bids"][0]["robot"] == "r1"
    assert daemon.get("/v1/site")["closed"] == [{"from": "lab", "to": "pharmacy"}]
    assert daemon.get("/v1/recurring")["recurring"][0]["id"] == "yearly"


def test_an_agents_memory_and_the_credentials_of_version_1_are_read(tmp_path):
    shutil.copy(V1 / "memory.json", tmp_path)
    with closing(MemoryFile(tmp_path)) as file:
        (attempt,) = file.load("r1").attempts
    assert (attempt.mission.id, attempt.whole, attempt.acting) == ("running", True, True)
    assert [key.name for key in RobotKeys(V1).read()] == ["r1"]
    assert [(token.name, token.role) for token in TokenFile(V1).read()] == [("desk", "operator")]


def test_a_backup_and_an_agents_memory_of_version_2_are_taken_up(fleet):
    restore(fleet, V2)
    daemon = fleet.daemon()
    assert daemon.statuses().items() >= {"done": "done", "waiting": "waiting"}.items()
    carried = daemon.mission("carried")
    assert (carried["status"], carried["custody"], carried["carrier"]) == ("running", "robot", "r1")
    assert "crossed" in [event["kind"] for event in daemon.get("/v1/events")["events"]]
    assert daemon.http.get("/v1/events?after=0").status_code == 410
    assert daemon.get("/v1/site")["closed"] == [{"from": "lab", "to": "pharmacy"}]
    shutil.copy(V2 / "memory.json", fleet.folder)
    with closing(MemoryFile(fleet.folder)) as file:
        memory = file.load("r1")
    assert [attempt.mission.id for attempt in memory.attempts] == ["carried"]
    assert [deed.mission for deed in memory.recollection.deeds] == ["pruned", "done"]


def test_the_archive_is_still_written_as_in_its_sample(tmp_path):
    entry = json.loads((V2 / "archive.jsonl").read_text())
    notes = {int(number): json.dumps(note) for number, note in entry["events"].items()}
    write_archive(tmp_path, [Ended(entry["id"], json.dumps(entry["record"]), notes)])
    (file,) = tmp_path.iterdir()
    assert json.loads(gzip.decompress(file.read_bytes())) == entry


def test_a_webhook_and_a_token_with_a_place_are_read():
    folder = V1.with_name("v2")
    webhook = msgspec.json.decode((folder / "webhook.json").read_bytes(), type=Webhook)
    assert (webhook.events, webhook.place, webhook.handled_until) == (("awaiting",), "ward", 7)
    assert [(token.name, token.place) for token in TokenFile(folder).read()] == [("nurses", "ward")]
