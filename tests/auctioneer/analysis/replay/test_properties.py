"""Whatever the site and the demand, a replay is physically possible and accounts for everything."""

import random
from collections import defaultdict
from itertools import pairwise

import pytest

from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.replay.policies import POLICIES
from tests.support.random_fleets import random_events, random_missions, random_site

SLACK = 1e-4


def steps_by_robot(run):
    steps = defaultdict(list)
    for mission, _, robot, start, end, _ in run.outcomes:
        if start is not None and end is not None:
            steps[robot].append((start, end, mission.origin, mission.destination))
    for robot, origin, destination, start, end in run.moves:
        steps[robot].append((start, end, origin, destination))
    for robot, place, start, end in (*run.charges, *run.waits):
        steps[robot].append((start, end, place, place))
    return {robot: sorted(each, key=lambda step: step[:2]) for robot, each in steps.items()}


def assert_possible(run, *, towed=()):
    for robot, steps in steps_by_robot(run).items():
        for (_, end, _, place), (start, _, origin, _) in pairwise(steps):
            assert start >= end - SLACK
            assert origin == place or robot in towed or start == end
    done = {each.mission.id: each for each in run.outcomes if each.status == "done"}
    for mission, _, name, start, end, _ in done.values():
        robot = run.site.robots[name]
        router = run.site.map.router(robot.loaded_speed)
        trip_s = sum(router.seconds(*leg) for leg in pairwise(mission.route))
        assert start >= mission.release - SLACK
        assert end - start >= mission.service_s + trip_s - SLACK
        assert mission.capability in (None, *robot.capabilities)
        assert mission.after is None or start >= done[mission.after].end - SLACK


def lowest_charge_wh(run, robot):
    """Worked out from the output alone, with none of the robot's own metering."""
    power, phases = robot.power_w, []
    for mission, _, name, start, end, _ in run.outcomes:
        if name == robot.id and end is not None:
            usual_wh = power.loaded * (end - start) / 3600
            phases.append(
                (start, end, usual_wh if mission.energy_wh is None else mission.energy_wh)
            )
    for stays, watts in (
        (run.moves, power.empty),
        (run.waits, power.waiting),
        (run.charges, -robot.charge_w),
    ):
        own = (each for each in stays if each.robot == robot.id)
        phases += [(each.start, each.end, watts * (each.end - each.start) / 3600) for each in own]
    charge_wh = lowest_wh = robot.initial_charge_wh
    at = 0.0
    for start, end, used_wh in sorted(phases):
        charge_wh -= power.standby * (start - at) / 3600
        lowest_wh = min(lowest_wh, charge_wh)
        charge_wh, at = min(charge_wh - used_wh, robot.battery_wh), end
        lowest_wh = min(lowest_wh, charge_wh)
    return lowest_wh


def assert_chargers_hold(run):
    for charger in run.site.map.chargers:
        stays = [stay for stay in run.charges if stay.place == charger.name]
        for stay in stays:
            plugged = sum(other.start <= stay.start < other.end - SLACK for other in stays)
            assert plugged <= (charger.charger_capacity or len(stays))


@pytest.mark.parametrize("seed", range(40))
def test_no_robot_falls_below_its_reserve(seed):
    draw = random.Random(seed)
    site = random_site(draw, batteries=True)
    missions = random_missions(draw, site, 30, draw.choice([2000, 20000]), chained=True)
    run = replay(site, missions, dated=False, policy=draw.choice(list(POLICIES)))
    assert_possible(run)
    assert_chargers_hold(run)
    for robot in site.robots.values():
        assert lowest_charge_wh(run, robot) >= robot.reserve_wh - SLACK
        assert run.lowest_charge_wh[robot.id] >= robot.reserve_wh - SLACK
    for outcome in run.outcomes:
        assert outcome.status == "done" or "energy" in outcome.reason or outcome.mission.after


@pytest.mark.parametrize("seed", range(40))
def test_every_mission_is_accounted_for_through_events_and_noise(seed):
    draw = random.Random(seed)
    site = random_site(draw, batteries=seed % 2, rejection=True)
    missions = random_missions(draw, site, 25, 4000, chained=True)
    events = random_events(draw, site, missions, 5000)
    policy, noise = draw.choice(list(POLICIES)), draw.choice([0.0, 0.1])
    run = replay(site, missions, dated=False, events=events, policy=policy, noise=noise)
    failed = {event.robot for event in events if event.event == "fail"}
    cancelled = any(event.event == "cancel" for event in events)
    assert_possible(run, towed=failed)
    assert_chargers_hold(run)
    assert [outcome.mission for outcome in run.outcomes] == missions
    for outcome in run.outcomes:
        assert outcome.status not in ("assigned", "running")
        assert outcome.status == "done" or outcome.reason
        assert outcome.status != "interrupted" or outcome.robot in failed
        assert outcome.status != "cancelled" or cancelled
    for name, lowest_wh in run.lowest_charge_wh.items():
        assert name in failed or lowest_wh >= site.robots[name].reserve_wh - SLACK
