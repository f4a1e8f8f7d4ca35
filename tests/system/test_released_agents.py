"""The first release's own agent, taken from the repository's history, under today's daemon."""

import json
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support.fleet import Process, site_text, until

RELEASE = "4a837e5"
HERE = Path(__file__).parent
FAMILIES = """
[families.drugs]
confirm = ["destination"]
[families.beds]
load = 2
[families.linen]
service_s = 10
drop_s = 20
load = 0.5
[map.shared]
lift = 1
"""
ONE_CHARGER = """
[map]
places = [
  { name = "dock", x = 0, y = 0, charger = true, charger_capacity = 1 },
  { name = "pharmacy", x = 10, y = 0 },
  { name = "ward", x = 20, y = 0 },
]
"""
NEARLY_FLAT = """
[[robots]]
id = "{}"
place = "pharmacy"
battery_wh = 100
charge_wh = 15
reserve_wh = 10
charge_w = 5000
power_w = {{ empty = 100, loaded = 4000 }}
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """The environment in which our commands are the release's."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    archive = ["git", "archive", RELEASE, "auctioneer", "common", "robot_agent"]
    packed = subprocess.run(archive, cwd=HERE.parents[1], capture_output=True)
    if packed.returncode:
        pytest.skip(f"commit {RELEASE} is not in this clone")
    folder = tmp_path_factory.mktemp("release")
    subprocess.run(["tar", "-x", "-C", folder], input=packed.stdout, check=True)
    return os.environ | {"PYTHONPATH": str(folder)}


def released_agent(fleet, release, daemon, robot, *options):
    arguments = ["--robot", robot, "--connect", daemon.bind, "--state", f"state-{robot}", *options]
    agent = Process(fleet.folder, "robot-agent", *arguments, env=release)
    fleet.callback(agent.stop)
    daemon.await_online(robot)
    memory = fleet.folder / f"state-{robot}" / "memory.json"
    until(memory.exists)
    assert json.loads(memory.read_text())["version"] == 1
    return agent


def alerts(daemon, kind):
    return [each["robot"] for each in daemon.get("/v1/alerts")["alerts"] if each["kind"] == kind]


def test_it_works_beside_a_new_agent_and_gets_only_what_it_can_do(fleet, release):
    fleet.site.write_text(site_text(robots=2) + "capacity = 2\n" + FAMILIES)
    shutil.copy(HERE / "gated_driver.py", fleet.folder)
    daemon = fleet.daemon()
    released_agent(fleet, release, daemon, "r1", "--driver", "gated_driver:GatedDriver")
    for name, why in {"drugs": "confirm", "beds": "too large"}.items():
        daemon.submit(name, family=name)
        until(lambda name=name, why=why: why in daemon.mission(name)["reason"])
    fleet.join(daemon, "r2")
    assert alerts(daemon, "no_claims") == ["r1"]
    until(lambda: daemon.mission("drugs")["phase"] == "awaiting_confirmation")
    daemon.post("/v1/missions/drugs/confirm")
    assert [daemon.await_status(name, "done")["robot"] for name in ("drugs", "beds")] == ["r2"] * 2

    (fleet.folder / "hold-first").touch()
    daemon.submit("first", family="linen", pinned_to="r1")
    calls = fleet.folder / "calls.jsonl"
    until(lambda: calls.exists() and '"first"' in calls.read_text())
    daemon.submit("second", family="linen", pinned_to="r1")
    daemon.await_status("second", "assigned")
    assert daemon.robots()["r1"]["loads"] == ["first"]
    daemon.http.delete("/v1/missions/first").raise_for_status()
    assert until(lambda: alerts(daemon, "stranded")) == ["r1"]
    daemon.await_status("second", "waiting")

    daemon.post("/v1/fleet/pause")
    daemon.post("/v1/missions/first/settle", action="cancel")
    daemon.await_status("second", "assigned")
    daemon.post("/v1/fleet/resume")
    daemon.await_status("second", "done")
    history = [
        (e["kind"], e.get("mission")) for e in daemon.get("/v1/events", limit=1000)["events"]
    ]
    assert history.index(("unpaused", None)) < history.index(("started", "second"))
    begun = [c for c in map(json.loads, calls.read_text().splitlines()) if c["call"] == "carry_out"]
    assert [(c["mission"], c["service_s"]) for c in begun] == [("first", 30), ("second", 30)]


def test_it_shares_one_charger_with_a_new_agent(fleet, release):
    fleet.site.write_text(ONE_CHARGER + NEARLY_FLAT.format("r1") + NEARLY_FLAT.format("r2"))
    daemon = fleet.daemon()
    # Each needs most of a battery, so neither can start without the charger.
    daemon.post("/v1/fleet/pause")
    fleet.join(daemon, "r2")
    released_agent(fleet, release, daemon, "r1")
    for name in ("r1-a", "r2-a", "r1-b", "r2-b"):
        daemon.submit(name, pinned_to=name[:2], service_s=50)
    daemon.post("/v1/fleet/resume")
    until(lambda: {*daemon.statuses().values()} == {"done"}, every_s=0.1)
    with closing(sqlite3.connect(fleet.state / "auction.db")) as database:
        rows = database.execute("SELECT body FROM auction_notes WHERE kind = 'spent'").fetchall()
    spells = (json.loads(body) for (body,) in rows)
    charges = [(s["began"], s["ended"], s["robot"]) for s in spells if s["activity"] == "charging"]
    assert {robot for *_, robot in charges} == {"r1", "r2"}
    assert all(first[1] <= second[0] for first, second in pairwise(sorted(charges)))


def test_the_keys_and_tokens_that_the_release_made_admit_old_and_new(fleet, release):
    def released(*arguments):
        with Process(
            fleet.folder, "auctioneer", *arguments, env=release, stdout=subprocess.PIPE, text=True
        ) as command:
            printed = command.communicate()[0]
        assert command.returncode == 0, command.output
        return printed

    keys = {}
    for robot in ("r1", "r2"):
        released("keys", "create", robot)
        released("keys", "enrol", robot, f"{robot}.key", "--access", "access")
        keys[robot] = ["--key", f"{robot}.key_secret", "--auctioneer-key", "access/auctioneer.key"]
    token = released("tokens", "create", "desk", "--role", "operator", "--access", "access").strip()
    bearer = {"headers": {"Authorization": f"Bearer {token}"}}
    daemon = fleet.daemon("--access", "access", client=bearer)
    fleet.agent("r2", daemon.bind, *keys["r2"])
    released_agent(fleet, release, daemon, "r1", *keys["r1"])
    for robot in keys:
        daemon.submit(robot, pinned_to=robot)
        assert daemon.await_status(robot, "done")["requested_by"] == "desk"


def test_a_new_agent_delivers_and_charges_under_the_releases_daemon(fleet, release):
    fleet.site.write_text(ONE_CHARGER + NEARLY_FLAT.format("r1"))
    daemon = fleet.daemon(env=release)
    fleet.join(daemon, "r1")
    daemon.submit("m1")
    daemon.await_status("m1", "done")
    assert [event["kind"] for event in daemon.story("m1")].count("started") == 1
    assert fleet.agents[0].logged("charging")
