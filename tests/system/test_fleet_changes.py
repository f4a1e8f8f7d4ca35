"""Robots that join, leave and die, on real processes."""

import signal

from tests.support.fleet import free_port, site_text, until

FOR_EVER_S = 1e6


def test_a_join_a_leave_and_a_killed_agent_leave_every_mission_accounted_for(fleet):
    fleet.site.write_text(site_text(timeout_s=6))
    daemon = fleet.daemon()
    first, second = fleet.join(daemon, "r1", "r2")
    daemon.submit("held", service_s=FOR_EVER_S, pinned_to="r1")
    daemon.await_status("held", "running")
    # Far enough ahead that nothing starts until it is brought forward.
    later = daemon.get("/v1/site")["now"] + 2 * FOR_EVER_S
    queued = [daemon.submit(f"m{n}", earliest_start=later)["id"] for n in range(9)]
    until(lambda: all(daemon.statuses()[name] == "assigned" for name in queued))

    fleet.join(daemon, "r3")
    until(lambda: daemon.robots()["r3"]["plan"])
    second.terminate()
    assert second.wait() == 0
    until(lambda: not daemon.robots()["r2"]["plan"] and not daemon.robots()["r2"]["online"])
    first.kill()
    assert "r1 was lost" in daemon.await_status("held", "interrupted")["reason"]
    until(lambda: sorted(daemon.robots()["r3"]["plan"]) == queued)

    for name in queued:
        daemon.http.patch(f"/v1/missions/{name}", json={"earliest_start": None}).raise_for_status()
    until(lambda: all(daemon.statuses()[name] == "done" for name in queued))
    assert fleet.starts() == dict.fromkeys(["held", *queued], 1)
    assert {alert["kind"] for alert in daemon.get("/v1/alerts")["alerts"]} == {
        "interrupted",
        "robot_lost",
    }
    assert daemon.post("/v1/missions/held/settle", action="done")["status"] == "done"


def test_the_processes_start_in_any_order_and_stop_cleanly(fleet):
    bind = f"tcp://127.0.0.1:{free_port()}"
    agent = fleet.agent("r1", bind)
    until(lambda: agent.logged("waiting for the auctioneer"))
    daemon = fleet.daemon(bind=bind)
    daemon.submit("m1")
    assert daemon.await_status("m1", "done")["robot"] == "r1"
    (award,) = daemon.logged("awarded")
    assert (award["mission"], award["robot"], type(award["round"])) == ("m1", "r1", int)
    daemon.send_signal(signal.SIGINT)
    agent.terminate()
    assert (daemon.wait(), agent.wait()) == (0, 0)
    assert "Traceback" not in daemon.output + agent.output


def test_a_mission_with_no_bid_waits_with_the_reason_until_a_robot_can_do_it(fleet):
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    daemon.submit("m1", capability="lifting")
    until(lambda: "lacks the capability 'lifting'" in daemon.mission("m1")["reason"])
    (fleet.folder / "lifter.toml").write_text('place = "ward"\ncapabilities = ["lifting"]\n')
    fleet.agent("lifter", daemon.bind, "--spec", "lifter.toml")
    assert daemon.await_status("m1", "done")["robot"] == "lifter"


def test_a_short_silence_loses_nothing_and_holds_up_no_other_robot(fleet):
    daemon = fleet.daemon()
    frozen, _ = fleet.join(daemon, "r1", "r2")
    daemon.submit("running", service_s=300, pinned_to="r1")
    daemon.submit("queued", pinned_to="r1", after="running")
    daemon.await_status("running", "running")
    frozen.send_signal(signal.SIGSTOP)
    until(lambda: daemon.robots()["r1"]["quiet"])
    daemon.submit("other")
    assert daemon.await_status("other", "done")["robot"] == "r2"
    frozen.send_signal(signal.SIGCONT)
    daemon.await_status("queued", "done")
    assert "interrupted" not in [event["kind"] for event in daemon.story("running")]
    assert set(fleet.starts().values()) == {1}


def test_a_robot_that_returns_from_being_lost_has_its_mission_counted_done(fleet):
    fleet.site.write_text(site_text(timeout_s=4))
    daemon = fleet.daemon()
    (agent,) = fleet.join(daemon, "r1")
    daemon.submit("m1", service_s=300)
    until(lambda: agent.logged("started"))
    agent.send_signal(signal.SIGSTOP)
    daemon.await_status("m1", "interrupted")
    fleet.join(daemon, "r2")
    agent.send_signal(signal.SIGCONT)
    assert daemon.await_status("m1", "done")["robot"] == "r1"
    assert fleet.starts() == {"m1": 1}


def test_a_second_agent_under_one_id_is_refused(fleet):
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    twin = fleet.agent("r1", daemon.bind, "--state", "twin")
    assert twin.wait() == 2
    assert "another agent is already running as 'r1'" in twin.output
    daemon.submit("m1")
    daemon.await_status("m1", "done")
