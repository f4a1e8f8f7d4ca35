"""A fleet of the first release, killed in mid-work, with missions in every status.

The release wrote all of `v1-every-status`: its agents' memories, its drivers' calls, and its
answers to `GET /v1/stories`. Its `migrate` made the PostgreSQL copy. Never rewrite these files.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

import pytest

from common.model.mission import Status
from tests.support.fleet import site_text, until

SAMPLE = Path(__file__).with_name("v1-every-status")
DRIVER = Path(__file__).parents[1] / "system" / "gated_driver.py"
# Where each load that had been picked up is taken to be, and who may have it.
CUSTODY = {
    "done": ("handed_over", None),
    "running": ("robot", "r1"),
    "reported": ("robot", "r3"),
    "stopping": ("unknown", "r2"),
    "lost": ("unknown", "r5"),
    # Their robots had reported, and were at work again.
    "stopped": ("unknown", None),
    "failed": ("unknown", None),
}


def lines(file):
    return [json.loads(line) for line in file.read_text().splitlines()]


def as_released(today, released):
    """Less the fields that have been added since."""
    if isinstance(released, dict):
        return {key: as_released(today[key], value) for key, value in released.items()}
    if isinstance(released, list):
        return [as_released(*pair) for pair in zip(today, released, strict=True)]
    return today


@pytest.fixture(params=["sqlite", "postgres"])
def daemon(fleet, request):
    # The sample's site, but patient enough for agents to start on a slow machine.
    fleet.site.write_text(site_text(robots=6, timeout_s=600))
    if request.param == "postgres":
        fleet.state = request.getfixturevalue("postgres").new_database()
        with pytest.importorskip("psycopg").connect(fleet.state) as session:
            session.execute((SAMPLE / "state-postgresql.sql").read_text())
    else:
        fleet.state.mkdir()
        with closing(sqlite3.connect(fleet.state / "auction.db")) as database:
            database.executescript((SAMPLE / "state.sql").read_text())
    return fleet.daemon()


def assert_opened_whole(daemon):
    stories = {story["mission"]["id"]: story for story in lines(SAMPLE / "stories.jsonl")}
    assert {story["mission"]["status"] for story in stories.values()} == {*get_args(Status)}
    assert daemon.statuses().keys() == stories.keys()
    for name, story in stories.items():
        mission, events = story["mission"], story["events"]
        # Expected times were never stored, and a waiting mission has been auctioned again.
        fleeting = {
            "assigned": ["start", "end", "late_s"],
            "running": ["end", "late_s"],
            "waiting": ["reason"],
        }
        for key in fleeting.get(mission["status"], ()):
            del mission[key]
        today = daemon.mission(name)
        assert as_released(today, mission) == mission
        assert as_released(daemon.story(name)[: len(events)], events) == events
        assert (today["custody"], today["carrier"]) == CUSTODY.get(name, ("origin", None))


def test_it_opens_whole_and_each_open_mission_is_brought_to_an_end(fleet, daemon):
    assert_opened_whole(daemon)
    shutil.copy(DRIVER, fleet.folder)
    (fleet.folder / "hold-stopping").touch()
    for robot in ("r1", "r2", "r3", "r4"):
        shutil.copytree(SAMPLE / f"state-{robot}", fleet.folder / f"state-{robot}")
        fleet.agent(robot, daemon.bind, "--driver", "gated_driver:GatedDriver")
    for name in ("running", "reported", "asking", "queued", "follower"):
        daemon.await_status(name, "done")
    until(lambda: "stranded" in [event["kind"] for event in daemon.story("stopping")])

    for name, action in {"stopping": "cancel", "lost": "done", "failed": "retry"}.items():
        daemon.post(f"/v1/missions/{name}/settle", action=action)
    daemon.post("/v1/missions/retried/pin", robot="r2")
    daemon.http.delete("/v1/missions/waiting").raise_for_status()
    for name in ("lost", "failed", "held", "retried"):
        daemon.await_status(name, "done")
    assert {*daemon.statuses().values()} == {"done", "cancelled", "rejected"}
    assert not any(robot["loads"] for robot in daemon.robots().values())

    before, since = (lines(folder / "calls.jsonl") for folder in (SAMPLE, fleet.folder))
    begun = sorted(call["mission"] for call in since if call["call"] == "carry_out")
    assert begun == ["asking", "failed", "follower", "held", "queued", "retried"]
    steps = {call["mission"]: call["step"] for call in before if call["call"] == "carry_out"}
    resumed = {call["mission"]: call["step"] for call in since if call["call"] == "resume"}
    assert resumed == {name: steps[name] for name in ("running", "stopping")}
