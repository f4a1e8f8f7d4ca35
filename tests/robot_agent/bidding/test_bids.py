"""The array bidder against the plain evaluator, on random sites under both criteria."""

import dataclasses
import random
from math import inf

import pytest
from msgspec.structs import replace

from common.model.criteria import EFFORT_WEIGHT
from common.model.schedule import Outset, evaluate
from common.wire.messages import Bid, Decline
from robot_agent.bidding.exchange import exchange_changes, improved_order
from robot_agent.bidding.insertion import best_placements, placements_by_arrays
from robot_agent.bidding.pricing import Pricer
from tests.support.corridor import corridor, mission, robot, vehicle_of
from tests.support.random_fleets import random_missions, random_site

cases = pytest.mark.parametrize(
    ("seed", "criterion"), [(seed, c) for seed in range(60) for c in ("continuous", "step")]
)


def random_case(seed, criterion):
    """A robot, its sequence and missions to price. Two in three have a battery, often low."""
    draw = random.Random(seed)
    site = random_site(draw, batteries=seed % 3)
    robots = {"r0": replace(site.robots["r0"], charge_w=draw.choice([0.0, 300.0, 300.0]))}
    objective = replace(site.objective, criterion=criterion)
    vehicle = vehicle_of(dataclasses.replace(site, robots=robots, objective=objective), "r0")
    plugged = bool(vehicle.chargers) and draw.random() < 0.3
    outset = Outset(
        place=draw.choice(vehicle.chargers).name if plugged else vehicle.robot.place,
        at=draw.uniform(0, 600),
        charge_wh=vehicle.robot.initial_charge_wh * draw.uniform(0.2, 1),
        chargers_free_at={charger.name: draw.uniform(0, 900) for charger in vehicle.chargers[1:]},
        recent_wh=draw.choice([0.0, 40.0]),
        plugged=plugged,
        allowance_wh=draw.choice([inf, -5.0, 20.0]),
    )
    missions = random_missions(draw, site, 12, 1000)
    sequence = missions[4 : 4 + draw.randint(0, 7)]
    possible = len(evaluate(vehicle, outset, sequence).visits)
    return vehicle, outset, sequence[:possible], missions[:4]


def insertions(sequence, added):
    return [[*sequence[:at], added, *sequence[at:]] for at in range(len(sequence) + 1)]


def value(vehicle, outset, sequence):
    schedule = evaluate(vehicle, outset, sequence)
    return schedule.cost + EFFORT_WEIGHT * schedule.effort_s


@cases
@pytest.mark.parametrize("bidder", [placements_by_arrays, best_placements])
def test_a_bid_is_the_least_rise_over_every_position(seed, criterion, bidder):
    vehicle, outset, sequence, offered = random_case(seed, criterion)
    present = evaluate(vehicle, outset, sequence)
    placements = bidder(vehicle, Pricer(vehicle), outset, sequence, offered)
    for added, (answer, position) in zip(offered, placements, strict=True):
        tried = [evaluate(vehicle, outset, each) for each in insertions(sequence, added)]
        best = min(tried, key=lambda schedule: (round(schedule.cost, 7), schedule.effort_s))
        if best.cost == inf:
            assert isinstance(answer, Decline)
            continue
        assert answer.cost == pytest.approx(best.cost - present.cost, abs=1e-6)
        assert answer.energy == pytest.approx(
            tried[position].energy_cost - present.energy_cost, abs=1e-6
        )
        assert answer.effort_s == pytest.approx(best.effort_s - present.effort_s, abs=1e-3)
        visit = tried[position].visits[position]
        assert (answer.start, answer.end) == pytest.approx((visit.start, visit.end))


@cases
def test_a_quote_is_what_each_exchange_would_change(seed, criterion):
    vehicle, outset, sequence, offered = random_case(seed, criterion)
    drops = tuple(range(0, len(sequence), 2))
    changes = exchange_changes(Pricer(vehicle), outset, sequence, drops, offered)
    present = value(vehicle, outset, sequence)
    for row, drop in zip(changes, (None, *drops), strict=True):
        kept = [each for position, each in enumerate(sequence) if position != drop]
        options = [[kept], *(insertions(kept, added) for added in offered)]
        expected = [min(value(vehicle, outset, s) for s in each) - present for each in options]
        assert row.tolist() == pytest.approx(expected, abs=1e-6)


@cases
def test_re_ordering_keeps_every_mission_and_never_costs(seed, criterion):
    vehicle, outset, sequence, _ = random_case(seed, criterion)
    improved = improved_order(Pricer(vehicle), outset, sequence)
    assert sorted(each.id for each in improved) == sorted(each.id for each in sequence)
    assert value(vehicle, outset, improved) <= value(vehicle, outset, sequence)


def test_re_ordering_finds_the_way_along_a_corridor():
    site = corridor(robot())
    vehicle, sequence = vehicle_of(site), [mission(site, place, place) for place in "ebfcd"]
    improved = improved_order(Pricer(vehicle), Outset("a", 0), sequence)
    assert "".join(each.id for each in improved) == "bcdef"


@pytest.mark.parametrize("bidder", [placements_by_arrays, best_placements])
def test_a_mission_out_of_reach_is_declined_and_the_others_are_priced(bidder):
    site = corridor(robot())
    vehicle, offered = vehicle_of(site), [mission(site, "1", "island"), mission(site, "2", "b")]
    first, second = bidder(vehicle, Pricer(vehicle), Outset("a", 0), [], offered)
    assert first.answer == Decline("no path from a to island")
    assert isinstance(second.answer, Bid)
