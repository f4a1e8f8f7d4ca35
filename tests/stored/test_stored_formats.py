"""What each released format version wrote must open, whole. Never rewrite these files."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from auctioneer.server.access.robot_keys import RobotKeys
from auctioneer.server.access.tokens import TokenFile
from robot_agent.process.memory_file import MemoryFile

V1 = Path(__file__).with_name("v1")


def test_a_state_of_version_1_is_served(fleet):
    fleet.state.mkdir()
    with closing(sqlite3.connect(fleet.state / "auction.db")) as database:
        database.executescript((V1 / "state.sql").read_text())
    shutil.copy(V1 / "site.toml", fleet.site)
    daemon = fleet.daemon()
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
        assert file.load("r1").running.mission.id == "running"
    assert [key.name for key in RobotKeys(V1).read()] == ["r1"]
    assert [(token.name, token.role) for token in TokenFile(V1).read()] == [("desk", "operator")]
