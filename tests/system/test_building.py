"""Pausing, queues and loads as an operator meets them in the commands."""

from tests.support.busy_site import busy_site
from tests.support.fleet import until
from tests.support.ward import auctioneer


def commands(daemon):
    def run(*words, exit_code=0):
        result = auctioneer(*words, "--url", daemon.url)
        assert result.exit_code == exit_code, result.stderr
        return result.stdout + result.stderr

    return run


def row(text, first):
    return next(line for line in text.splitlines() if line.startswith(first))


def test_a_pause_outlasts_a_restart_and_holds_for_a_robot_that_joins(fleet):
    daemon = fleet.daemon()
    assert "Every robot has stopped" in commands(daemon)("pause")
    daemon.stop()
    daemon = fleet.daemon()
    run = commands(daemon)
    fleet.join(daemon, "r1")
    asked_at = daemon.submit("m1")["requested"]
    until(lambda: daemon.get("/v1/pulse")["now"] > asked_at + 100)
    assert (daemon.mission("m1")["custody"], daemon.robots()["r1"]["place"]) == ("origin", "dock")
    assert "The fleet is paused. Every robot has stopped." in run("status")
    run("resume")
    daemon.await_status("m1", "done")
    assert daemon.get("/v1/alerts")["counts"]["paused"] == 0


def test_a_robot_lost_in_the_lift_shows_its_three_loads_and_can_be_freed(fleet):
    fleet.site.write_text(busy_site(timeout_s=6, lift_s=1e6))
    daemon = fleet.daemon()
    run, parcels = commands(daemon), ["p1", "p2", "p3"]
    for name in parcels:
        daemon.submit(name, destination="lab", family="parcel", pinned_to="r1")
    rider, _ = fleet.join(daemon, "r1", "r2")
    until(lambda: daemon.robots()["r1"]["holds"] == ["lift"])
    daemon.submit("next", destination="lab", pinned_to="r2")
    until(lambda: daemon.get("/v1/ways")["ways"][0]["waiting"])
    status = run("status")
    assert row(status, "lift").split()[:4] == ["lift", "1", "r1", "r2"]
    assert "waits for lift" in row(status, "r2")
    assert row(status, "p2").split()[-3:] == ["carrying", "on", "r1"]
    assert "r2 is number 1 in the queue for lift" in run("explain", "next")
    assert "Not yet stopped: r1" in run("pause")
    run("resume")
    assert "is online" in run("free", "r1", exit_code=2)

    rider.stop()
    until(lambda: daemon.robots()["r1"]["lost"])
    assert sorted(daemon.robots()["r1"]["loads"]) == parcels
    assert all(words in row(run("status"), "! r1 is lost") for words in (*parcels, "at pharmacy"))
    assert "no robot that could take it back" in run("settle", "p1", "return", exit_code=2)
    run("settle", "p1", "cancel")
    assert sorted(daemon.robots()["r1"]["loads"]) == ["p2", "p3"]
    run("free", "r1")
    until(lambda: daemon.get("/v1/ways")["ways"][0]["holders"] == ["r2"])


def test_a_cancelled_load_is_sent_back_and_the_other_on_board_is_delivered(fleet):
    fleet.site.write_text(busy_site())
    daemon = fleet.daemon()
    run = commands(daemon)
    for name in ("p1", "p2"):
        daemon.submit(name, family="parcel")
    fleet.join(daemon, "r1")
    until(lambda: any(daemon.mission(name)["awaiting"] for name in ("p1", "p2")))
    said = run("cancel", "p1")
    assert "its load is on r1" in said
    assert "p2 may be delayed" in said
    until(lambda: daemon.get("/v1/alerts")["counts"]["stranded"])
    assert "going back" in run("settle", "p1", "return")
    until(lambda: daemon.mission("p2")["awaiting"])
    run("confirm", "p2")
    daemon.await_status("p2", "done")
    until(lambda: daemon.mission("p1")["custody"] == "origin")
    assert daemon.robots()["r1"]["loads"] == []
