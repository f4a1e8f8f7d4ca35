"""Several daemons on one PostgreSQL database."""

import signal

import pytest

from tests.support.bursts import burst, reckon
from tests.support.fleet import until
from tests.support.ward import auctioneer, json_of


def role(daemon):
    return daemon.http.get("/healthz").json().get("role")


@pytest.fixture
def pair(fleet, postgres):
    fleet.state = postgres.new_database()
    leader, standby = fleet.daemon(), fleet.daemon()
    for robot in ("r1", "r2", "r3"):
        fleet.agent(robot, f"{standby.bind},{leader.bind}")
    leader.await_online("r1", "r2", "r3")
    assert (role(leader), role(standby)) == ("leader", "standby")
    assert standby.http.post("/v1/missions", json={"origin": "ward"}).status_code == 503
    return leader, standby


def test_a_standby_takes_over_from_a_leader_killed_in_mid_burst(fleet, pair):
    leader, standby = pair
    with burst(fleet, [standby.url, leader.url]) as names:
        leader.stop()
    until(lambda: role(standby) == "leader")
    assert reckon(fleet, standby, names) == []


def test_a_frozen_leader_is_deposed_and_stands_by_when_it_resumes(fleet, pair):
    leader, standby = pair
    with burst(fleet, [standby.url, leader.url]) as names:
        leader.send_signal(signal.SIGSTOP)
        until(lambda: standby.logged("started"))
        leader.send_signal(signal.SIGCONT)
    until(lambda: role(leader) == "standby")
    assert reckon(fleet, standby, names) == []
    assert json_of("status", "m0", "--url", f"{leader.url},{standby.url}")["status"] == "done"


def test_a_daemon_outlasts_a_restart_of_its_database(fleet, postgres):
    fleet.state = postgres.new_database()
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    with burst(fleet, [daemon.url], count=20) as names:
        postgres.stop()
        until(lambda: daemon.http.get("/healthz").status_code == 503)
        postgres.start()
    until(lambda: role(daemon) == "leader")
    assert reckon(fleet, daemon, names) == []


def test_a_state_moves_from_sqlite_once_its_daemon_has_stopped(fleet, postgres):
    daemon, database = fleet.daemon(), postgres.new_database()
    daemon.submit("m1")
    move = ["migrate", "--state", fleet.state, "--to", database]
    assert "stop it first" in auctioneer(*move).stderr
    daemon.stop()
    assert json_of(*move)["missions"] == 1
    fleet.state = database
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    daemon.await_status("m1", "done")
    assert daemon.story("m1")[0]["kind"] == "requested"


def health(daemon):
    return daemon.http.get("/healthz").status_code


def test_a_stuck_commit_is_reported_does_not_delay_a_stop_and_is_settled_afterwards(
    fleet, postgres
):
    fleet.state = postgres.new_database()
    leader, standby = fleet.daemon(), fleet.daemon()
    fleet.agent("r1", f"{leader.bind},{standby.bind}")
    leader.await_online("r1")
    fleet.callback(postgres.withhold_commits, False)
    postgres.withhold_commits(True)
    sent = []

    def is_refused():
        sent.append({"id": f"m{len(sent)}", "origin": "dock"})
        return leader.http.post("/v1/missions", json=sent[-1]).status_code == 503

    until(is_refused)
    assert health(leader) == 503
    until(lambda: leader.logged("held up") and health(standby) == 503)
    leader.terminate()
    assert leader.wait() == 0
    postgres.withhold_commits(False)
    until(lambda: standby.http.post("/v1/missions", json=sent[-1]).is_success)
    until(lambda: set(standby.statuses().values()) == {"done"})
    assert fleet.starts() == {mission["id"]: 1 for mission in sent}
