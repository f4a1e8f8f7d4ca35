"""Joins, leaves, failures, delays and cancellations."""

import pytest

from auctioneer.analysis.replay.fleet import replay
from auctioneer.inputs.traces.events import FleetEvent
from tests.support.corridor import corridor, mission, robot

pytestmark = pytest.mark.parametrize("policy", ["plain", "auction"])
PAIR = corridor(robot("r1", "a"), robot("r2", "c"))


def event(at, kind, robot=None, mission=None, seconds=None):
    return FleetEvent(at, kind, robot, mission, seconds)


def played(site, missions, events, policy, **options):
    return replay(site, missions, dated=False, events=events, policy=policy, **options).outcomes


def test_a_newcomer_takes_its_share(policy):
    missions = [mission(PAIR, f"m{number}", "a", service_s=500) for number in range(6)]
    outcomes = played(PAIR, missions, [event(100, "join", "r2")], policy)
    starts = [outcome.start for outcome in outcomes if outcome.robot == "r2"]
    assert len(starts) == 3
    assert min(starts) == pytest.approx(300, abs=1)


def test_a_waiting_mission_goes_to_a_robot_that_joins(policy):
    (outcome,) = played(corridor(), [mission(PAIR, "m", "a")], [event(60, "join", "r1")], policy)
    assert (outcome.status, outcome.start) == ("done", 60)


def test_a_leaver_ends_its_mission_and_its_queue_goes_to_the_others(policy):
    missions = [mission(PAIR, "1", "a", service_s=50), mission(PAIR, "2", "a", service_s=60)]
    first, second = played(PAIR, missions, [event(10, "leave", "r1")], policy)
    assert (first[1:5], second[1:5]) == (("done", "r1", 0, 50), ("done", "r2", 210, 270))


def test_a_robot_that_comes_back_carries_on_from_where_it_stopped(policy):
    missions = [mission(PAIR, "m", "f")]
    events = [event(150, "leave", "r1"), event(160, "join", "r1")]
    run = replay(corridor(), missions, dated=False, events=events, policy=policy)
    assert run.moves == [("r1", "a", "f", 0, 500)]


def test_a_failed_robot_is_missed_only_after_the_timeout(policy):
    missions = [mission(PAIR, "1", "a", service_s=50), mission(PAIR, "2", "a", service_s=60)]
    held, queued = played(PAIR, missions, [event(10, "fail", "r1")], policy)
    assert (held.status, held.robot, held.end) == ("interrupted", "r1", None)
    assert held.reason == "r1 was lost: silent for 90 s"
    assert (queued.robot, queued.start) == ("r2", 10 + 90 + 200)


def test_a_family_that_may_be_retried_is_done_elsewhere(policy):
    missions = [mission(PAIR, "m", "a", service_s=50, family="cleaning")]
    (outcome,) = played(PAIR, missions, [event(10, "fail", "r1")], policy)
    assert outcome[1:5] == ("done", "r2", 300, 350)


def test_a_robot_that_reboots_finishes_its_mission_and_gets_new_work(policy):
    missions = [mission(PAIR, "1", "a", service_s=50), mission(PAIR, "2", "a", requested=500)]
    events = [event(10, "fail", "r1"), event(20, "join", "r1")]
    broken_off, later = played(corridor(), missions, events, policy)
    assert (broken_off.status, later.status, later.start) == ("done", "done", 500)
    assert (broken_off.start, broken_off.end) == (0, 70)


@pytest.mark.parametrize(("at", "start", "end"), [(0, 130, 230), (150, 100, 230), (900, 100, 200)])
def test_a_delay_lengthens_the_step_under_way(policy, at, start, end):
    events = [event(at, "delay", "r1", seconds=30)]
    (outcome,) = played(corridor(), [mission(PAIR, "m", "b", "c")], events, policy)
    assert (outcome.start, outcome.end) == (start, end)


@pytest.mark.parametrize("reauction", [True, False])
def test_a_delayed_robot_offers_its_queue_again(policy, reauction):
    site = corridor(*PAIR.robots.values(), reauction_on_delay=reauction)
    missions = [mission(site, "1", "a", service_s=50), mission(site, "2", "a", service_s=60)]
    _, queued = played(site, missions, [event(10, "delay", "r1", seconds=2000)], policy)
    assert queued.robot == ("r2" if reauction and policy == "auction" else "r1")


@pytest.mark.parametrize(
    ("at", "status"),
    [(5, "cancelled"), (10, "cancelled"), (50, "cancelled"), (120, "cancelled"), (900, "done")],
)
def test_cancelling_works_in_every_state_and_blocks_nothing(policy, at, status):
    missions = [
        mission(PAIR, "m", "b", requested=10, service_s=100),
        mission(PAIR, "next", "b", requested=300),
        mission(PAIR, "follower", "b", after="m"),
    ]
    outcomes = played(corridor(), missions, [event(at, "cancel", mission="m")], policy)
    assert [each.status for each in outcomes] == [
        status,
        "done",
        "done" if status == "done" else "rejected",
    ]


def test_noise_only_slows_and_repeats_with_its_seed(policy):
    missions = [mission(PAIR, f"m{n}", "a", "c", requested=1000 * n) for n in range(5)]
    first, again, other = (played(PAIR, missions, [], policy, noise=0.2, seed=s) for s in (1, 1, 2))
    assert first == again != other
    assert all(200 < outcome.end - outcome.start <= 320.001 for outcome in first)
