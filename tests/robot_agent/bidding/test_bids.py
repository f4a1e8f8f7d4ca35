"""The array bidder against the plain evaluator, on random sites under both criteria."""

import dataclasses
import random
from itertools import combinations_with_replacement
from math import inf

import pytest
from msgspec.structs import replace

from common.model.criteria import EFFORT_WEIGHT
from common.model.learned import Learned, Paces
from common.model.schedule import Outset, evaluate
from common.wire.plans import Bid, Decline
from robot_agent.bidding import exchange, insertion
from robot_agent.bidding.exchange import exchange_changes, improved_order
from robot_agent.bidding.insertion import best_placements
from robot_agent.bidding.parts import flattened
from robot_agent.bidding.pricing import Pricer, pricer_for
from tests.support.corridor import corridor, mission, robot, vehicle_of
from tests.support.random_fleets import random_missions, random_site, with_loads
from tests.support.random_ways import with_ways

cases = pytest.mark.parametrize(
    ("seed", "criterion"), [(seed, c) for seed in range(120) for c in ("continuous", "step")]
)


def random_vehicle(draw, seed, criterion):
    """Two in three have a battery, three in four have drawers, and some meet queues."""
    site = random_site(draw, batteries=seed % 3)
    site = with_loads(draw, site) if seed % 4 else site
    if site.map.layout.links:
        layout = with_ways(draw, site.map.layout)
        paces = Paces(1.2, (("p0", "p1", 2.0),), (("p1", "load", 30.0), ("p1", "confirm", 50.0)))
        waits_s = tuple((way, draw.uniform(0, 90)) for way in layout.shared)
        waits = Learned(waits_s, draw.choice([paces, Paces()]))
        site = dataclasses.replace(site, map=type(site.map)(layout, learned=waits))
    robots = {"r0": replace(site.robots["r0"], charge_w=draw.choice([0.0, 300.0, 300.0]))}
    objective = replace(site.objective, criterion=criterion)
    site = dataclasses.replace(site, robots=robots, objective=objective)
    return site, vehicle_of(site, "r0")


def random_case(seed, criterion):
    """A robot, a plan that it can do, perhaps with loads on board, and missions to price."""
    draw = random.Random(seed)
    site, vehicle = random_vehicle(draw, seed, criterion)
    pricer, plugged = Pricer(vehicle), bool(vehicle.chargers) and draw.random() < 0.3
    outset = Outset(
        place=draw.choice(vehicle.chargers).name if plugged else vehicle.robot.place,
        at=draw.uniform(0, 600),
        charge_wh=vehicle.robot.initial_charge_wh * draw.uniform(0.2, 1),
        chargers_free_at={charger.name: draw.uniform(0, 900) for charger in vehicle.chargers[1:]},
        recent_wh=draw.choice([0.0, 40.0]),
        plugged=plugged,
        allowance_wh=draw.choice([inf, -5.0, 20.0]),
    )
    missions, own = random_missions(draw, site, 10, 1000), []
    if len(parts := pricer.parts(missions[-1])) == 2 and not plugged:
        outset, own = replace(outset, aboard=(missions[-1],)), [parts[1]]
        missions[0] = replace(missions[0], after=missions[-1].id)
    for added in missions[4 : 4 + draw.randint(0, 5)]:
        possible = [p for p in insertions(pricer, own, added) if value(pricer, outset, p) < inf]
        own = draw.choice(possible or [own])
    return pricer, outset, own, missions[:4]


def insertions(pricer, own, added):
    first, *second = pricer.parts(added)
    pairs = combinations_with_replacement(range(len(own) + 1), 2)
    return [[*own[:i], first, *own[i:j], *second, *own[j:]] for i, j in pairs if second or i == j]


def schedule_of(pricer, outset, parts):
    return evaluate(pricer.vehicle, outset, flattened(parts))


def value(pricer, outset, parts):
    schedule = schedule_of(pricer, outset, parts)
    return schedule.cost + EFFORT_WEIGHT * schedule.effort_s


@pytest.fixture(params=[0, 1000], ids=["arrays", "plain"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(insertion, "PLAIN_PARTS", request.param)


@cases
def test_a_bid_is_the_least_rise_over_every_pair_of_positions(seed, criterion, either_way):
    pricer, outset, own, offered = random_case(seed, criterion)
    present = schedule_of(pricer, outset, own)
    placements = best_placements(pricer, outset, own, offered)
    for added, (answer, parts) in zip(offered, placements, strict=True):
        plans = insertions(pricer, own, added)
        tried = [schedule_of(pricer, outset, each) for each in plans]
        best = min(tried, key=lambda schedule: (round(schedule.cost, 7), schedule.effort_s))
        if best.cost == inf:
            assert isinstance(answer, Decline)
            continue
        assert answer.cost == pytest.approx(best.cost - present.cost, abs=1e-6)
        assert answer.effort_s == pytest.approx(best.effort_s - present.effort_s, abs=1e-3)
        spans = tried[plans.index(parts)].spans()
        first, last = next(span for span in spans if span[0].stop.mission == added)
        assert (answer.start, answer.end) == pytest.approx((first.start, last.end))


@cases
def test_a_quote_is_what_each_exchange_would_change(seed, criterion, monkeypatch):
    monkeypatch.setattr(exchange, "QUOTED_REACH", 20)
    pricer, outset, own, offered = random_case(seed, criterion)
    drops = [part[0].mission for part in own if part[0].is_first][::2]
    held = {part[0].mission.id for part in own}
    numbers, changes = exchange_changes(pricer, outset, own, (*offered, *drops), held)
    assert numbers == tuple(range(len(offered), len(offered) + len(drops)))
    present = value(pricer, outset, own)
    for row, drop in zip(changes, (None, *drops), strict=True):
        kept = [part for part in own if part[0].mission != drop]
        options = [[kept], *(insertions(pricer, kept, added) for added in offered)]
        expected = [min(value(pricer, outset, p) for p in each) - present for each in options]
        assert row.tolist() == pytest.approx([*expected, *[inf] * len(drops)], abs=1e-6)


@cases
def test_re_ordering_keeps_every_stop_in_its_turn_and_never_costs(seed, criterion):
    pricer, outset, own, _ = random_case(seed, criterion)
    improved = improved_order(pricer, outset, own)

    def by_mission(parts):
        return sorted(flattened(parts), key=lambda stop: stop.mission.id)

    assert by_mission(improved) == by_mission(own)
    assert value(pricer, outset, improved) <= value(pricer, outset, own)


def test_the_cases_share_trips_keep_loads_apart_charge_and_queue():
    drawn = [random_case(seed, "continuous") for seed in range(120)]
    schedules = [schedule_of(*case[:3]) for case in drawn]
    visits = [visit for schedule in schedules for visit in schedule.visits]
    assert sum(visit.loaded and visit.stop.is_first for visit in visits) > 10
    assert sum(bool(visit.stop.mission.apart_from) for visit in visits) > 10
    assert sum(bool(visit.charge_before) for visit in visits) > 10
    assert sum(schedule.queue_s > 0 for schedule in schedules) > 5


def test_re_ordering_finds_the_way_along_a_corridor():
    site = corridor(robot())
    pricer = Pricer(vehicle_of(site))
    own = [pricer.parts(mission(site, place, place))[0] for place in "ebfcd"]
    improved = improved_order(pricer, Outset("a", 0), own)
    assert "".join(part[0].place for part in improved) == "bcdef"


def test_a_mission_out_of_reach_is_declined_and_the_others_are_priced(either_way):
    site = corridor(robot())
    offered = [mission(site, "1", "island"), mission(site, "2", "b")]
    first, second = best_placements(Pricer(vehicle_of(site)), Outset("a", 0), [], offered)
    assert first.answer == Decline("no path from a to island")
    assert isinstance(second.answer, Bid)


@pytest.mark.parametrize("criterion", ["continuous", "step"])
def test_a_long_plans_quote_can_be_kept_and_is_mostly_the_best(criterion, monkeypatch):
    best = total = 0
    for seed in range(0, 120, 12):
        draw = random.Random(seed)
        site, vehicle = random_vehicle(draw, seed, criterion)
        pricer, outset = Pricer(vehicle), Outset(vehicle.robot.place, 300.0)
        missions = random_missions(draw, site, 24, 1000)
        own = []
        for added in missions[:14]:
            own = list(best_placements(pricer, outset, own, [added])[0].parts)
        asked = pricer, outset, own, tuple(missions[10:]), {each.id for each in missions[:14]}
        monkeypatch.setattr(exchange, "SCREENED_ABOVE", 6)
        drops, screened = exchange_changes(*asked)
        monkeypatch.setattr(exchange, "SCREENED_ABOVE", 100)
        same_drops, exact = exchange_changes(*asked)
        assert drops == same_drops
        assert screened[:, 0] == pytest.approx(exact[:, 0])
        assert (screened >= exact - 1e-9).all()
        best += (screened[:, 5:] <= exact[:, 5:] + 1e-9).sum()
        total += exact[:, 5:].size
    assert 0.8 * total < best < total


def test_a_quote_charges_for_the_robots_time():
    site = corridor(robot())
    asked = Pricer(vehicle_of(site)), Outset("a", 0), [], (mission(site, "m", "b", "c"),), ()
    free, priced = (exchange_changes(*asked, time_cost)[1][0, 1] for time_cost in (0.0, 0.6))
    assert priced - free == pytest.approx(0.6 * 200 / 60)


def test_only_robots_of_one_kind_share_a_pricer():
    site = corridor(robot("r1", "a"), robot("r2", "f"), robot("r3", "a", speed_empty=2.0))
    first, second, quick = (pricer_for(vehicle_of(site, name)) for name in site.robots)
    assert first is second is not quick
