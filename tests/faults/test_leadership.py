"""Two daemons and a store that misbehaves, one fault at a time, on the simulator's clock."""

import pytest

from auctioneer.core.auctioneer import AuctionCore
from auctioneer.core.events import Received, Submit
from auctioneer.server.daemon.watchdog import FIRST_PATIENCE_S, HELD_UP, Watchdog
from common.errors import InputError
from common.model.request import MissionRequest
from tests.faults.auditor import Violation
from tests.faults.simulation import simulate
from tests.faults.world import World
from tests.support.corridor import corridor, robot


def at_work(*, standby=True, speed=10.0):
    world = World(corridor(robot("r1", "a"), robot("r2", "f")), speed=speed)
    world.weather.has_standby = standby
    world.start().submit("first", "a")
    world.run_until_status("first", "done")
    return world


def ask(world, name):
    return world.daemon.leader.handle.submit([MissionRequest(id=name, origin="a")], None)


def strike_once(world, fault, name):
    world.weather.chances = {fault: 1.0}
    answer = ask(world, name)
    world.run_until(lambda: world.weather.met[fault])
    world.weather.calm()
    return answer


def serves(world, name, within_s=400):
    world.run_until(lambda: world.daemon.leader.leads and not world.daemon.leader.paused, within_s)
    world.submit(name, "a")
    world.run_until_status(name, "done")


@pytest.mark.parametrize(("start_up_s", "most_terms"), [(4, 2), (14, 2), (40, 6)])
def test_leadership_settles_however_slow_the_start(start_up_s, most_terms):
    world = at_work()
    world.weather.start_up_s = start_up_s
    world.daemon.pause()
    world.run_for(5)
    world.daemon.resume()
    world.run_for(1)
    serves(world, "second")
    assert world.database.term <= most_terms


def test_the_seeds_find_the_duel_if_a_busy_leader_is_not_vouched_for(monkeypatch):
    monkeypatch.setattr(Watchdog, "vouch", lambda self: None)
    with pytest.raises(Violation, match="depose each other in turn"):
        for seed in range(400):
            simulate(seed)


def test_the_seeds_find_a_hang_that_nothing_reports(monkeypatch):
    monkeypatch.setattr(Watchdog, "look", lambda self: None)
    with pytest.raises(Violation, match="says that it is healthy"):
        for seed in range(400):
            simulate(seed)


def test_each_frozen_leader_in_turn_is_replaced_within_seconds():
    world = at_work()
    for _ in range(4):
        frozen = world.daemon.leader
        frozen.pause()
        world.run_for(3.6)
        assert world.daemon.leader is not frozen
        frozen.resume()
        world.run_for(2)


def test_a_new_leader_takes_the_time_that_its_wall_clock_has_by_then():
    world = at_work(speed=1.0)
    standby = world.daemon.both[1]
    standby.kill()
    standby._wall_offset = 7200.0
    standby.start()
    world.run_for(1)
    standby._wall_offset = 0.0
    world.daemon.both[0].kill()
    world.run_until(lambda: standby.leads)
    assert standby.now == pytest.approx(world.timeline.now, abs=0.1)


@pytest.mark.parametrize("standby", [False, True])
def test_a_commit_with_no_answer_is_refused_in_time_and_its_mission_runs_once(standby):
    world = at_work(standby=standby)
    stuck = world.daemon.leader
    answer = strike_once(world, "commit that is never answered", "in doubt")
    world.run_until(answer.done, within_s=6)
    assert "it may be on record" in str(answer.exception())
    assert stuck.handle.trouble == HELD_UP
    world.run_until_status("in doubt", "done", within_s=6 if standby else FIRST_PATIENCE_S)
    serves(world, "in doubt")
    assert world.auditor.starts["in doubt"] == 1


def test_while_a_commit_waits_for_a_replica_neither_daemon_says_that_it_is_healthy():
    world = at_work()
    world.database.holder._outage_s = lambda: 100.0
    strike_once(world, "commit that waits for a replica", "in doubt")
    for _ in range(9):
        world.run_for(10)
        for daemon in world.daemon.both:
            assert "SyncRep" in daemon.handle.trouble or daemon.handle.trouble == HELD_UP
    world.run_until_status("in doubt", "done", within_s=15)


@pytest.fixture
def poisoned(monkeypatch):
    """The core fails on whatever r2 says, and on one request."""
    world, handle = at_work(standby=False), AuctionCore.handle

    def fail_on_some(self, event, now):
        from_r2 = isinstance(event, Received) and event.message.robot == "r2"
        if from_r2 or (isinstance(event, Submit) and event.mission.id == "poison"):
            raise ZeroDivisionError
        handle(self, event, now)

    monkeypatch.setattr(AuctionCore, "handle", fail_on_some)
    world.daemon.leader.error = lambda *_, **__: None
    world.run_for(2)
    return world


def test_a_robot_whose_messages_make_turns_fail_stops_no_other(poisoned):
    for number in range(20):
        poisoned.submit(f"m{number}", "a")
        poisoned.run_until_status(f"m{number}", "done", within_s=3)
        poisoned.run_for(3)
    assert poisoned.database.term == 1


def test_a_request_that_makes_turns_fail_is_refused_alone(poisoned):
    before, poison, after = (ask(poisoned, name) for name in ("before", "poison", "after"))
    poisoned.run_until(after.done)
    assert type(poison.exception()) is InputError
    assert before.result()[0].created and after.result()[0].created
