"""Processes killed and frozen at work, and a disk that fills."""

import resource
import signal
import sys

import pytest

from tests.support.bursts import burst, reckon
from tests.support.fleet import until
from tests.support.ward import auctioneer, json_of


def restart(fleet, daemon):
    daemon.stop()
    return fleet.daemon("--http", daemon.url, bind=daemon.bind)


def test_killing_the_daemon_in_mid_burst_loses_and_doubles_nothing(fleet):
    daemon = fleet.daemon()
    fleet.join(daemon, "r1", "r2", "r3")
    with burst(fleet, [daemon.url]) as names:
        daemon = restart(fleet, daemon)
        until(lambda: daemon.logged("started"))
        daemon = restart(fleet, daemon)
    assert reckon(fleet, daemon, names) == []


def test_killing_agents_in_mid_burst_holds_only_what_they_were_running(fleet):
    daemon = fleet.daemon()
    first, second, _ = fleet.join(daemon, "r1", "r2", "r3")
    with burst(fleet, [daemon.url]) as names:
        first.stop()
        second.stop()
        fleet.agent("r1", daemon.bind)
        fleet.agent("r2", daemon.bind, "--state", "blank")
    held = reckon(fleet, daemon, names)
    assert sorted(daemon.mission(name)["robot"] for name in held) in (
        [],
        ["r1"],
        ["r2"],
        ["r1", "r2"],
    )


def test_a_frozen_daemon_resumes_and_blames_no_robot(fleet):
    fleet.site.write_text(fleet.site.read_text().replace("timeout_s = 60", "timeout_s = 4"))
    daemon = fleet.daemon()
    (agent,) = fleet.join(daemon, "r1")
    daemon.submit("m1", service_s=600, family="cleaning")
    until(fleet.starts)
    daemon.send_signal(signal.SIGSTOP)
    until(lambda: agent.logged("ended"))
    daemon.send_signal(signal.SIGCONT)
    daemon.await_status("m1", "done")
    assert (fleet.starts(), daemon.logged("lost")) == ({"m1": 1}, [])


def test_a_mission_that_ended_while_both_sides_were_away_is_reported(fleet):
    daemon = fleet.daemon()
    (agent,) = fleet.join(daemon, "r1")
    daemon.submit("m1", service_s=200)
    until(fleet.starts)
    daemon.stop()
    until(lambda: '"done"' in (fleet.folder / "state-r1" / "memory.json").read_text())
    agent.stop()
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    daemon.await_status("m1", "done")
    assert fleet.starts() == {"m1": 1}


def test_a_second_daemon_on_one_state_is_refused(fleet):
    daemon, second = fleet.daemon(), fleet.launch()
    assert second.wait() == 2
    assert "another daemon is running on this state" in second.output
    assert daemon.submit("m1")["status"] == "waiting"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit a running process")
def test_a_full_disk_refuses_new_missions_and_corrupts_nothing(fleet):
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    unlimited = resource.RLIM_INFINITY
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (600_000, unlimited))
    accepted = []
    while True:
        body = {"id": f"m{len(accepted)}", "origin": "ward"}
        if (answer := daemon.http.post("/v1/missions", json=body)).status_code != 201:
            break
        accepted.append(body["id"])
    assert (answer.status_code, bool(accepted)) == (503, True)
    assert sorted(daemon.statuses()) == sorted(accepted)
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    until(lambda: daemon.http.post("/v1/missions", json=body).is_success)
    assert reckon(fleet, daemon, [*accepted, body["id"]]) == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit a running process")
def test_a_log_that_cannot_be_written_stops_nothing(fleet):
    daemon, unlimited = fleet.daemon(), resource.RLIM_INFINITY
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (1, unlimited))
    assert daemon.http.post("/v1/missions", json={"origin": "ward"}).status_code == 503
    until(lambda: daemon.http.get("/healthz").status_code == 503)
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    until(lambda: daemon.http.post("/v1/missions", json={"origin": "ward"}).is_success)


def test_a_live_state_is_backed_up_and_exported_for_replay(fleet):
    daemon = fleet.daemon()
    _, leaver = fleet.join(daemon, "r1", "r2")
    daemon.submit("=done", family="medication", stops=["lab"])
    daemon.submit("withdrawn", capability="flying", due=20)
    daemon.http.delete("/v1/missions/withdrawn")
    daemon.await_status("=done", "done")
    leaver.terminate()
    until(lambda: daemon.logged("left"))
    copy, logged = fleet.folder / "copy", fleet.folder / "logged"
    assert json_of("backup", "--state", fleet.state, "--out", copy)["missions"] == 2
    assert auctioneer("backup", "--state", fleet.state, "--out", copy).exit_code == 2
    json_of("export", "--state", fleet.state, "--out", logged, "--site", fleet.site)
    events = ["--events", logged / "events.csv"]
    replayed = json_of(
        "replay", logged / "trace.csv", "--site", fleet.site, *events, "--out", logged
    )
    assert (replayed["done"], replayed["statuses"]["cancelled"]) == (1, 1)
    fleet.state = copy
    assert fleet.daemon().statuses() == {"=done": "done", "withdrawn": "cancelled"}
