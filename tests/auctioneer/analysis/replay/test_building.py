"""Shared ways and limited places: who goes first, and that nobody is locked in."""

import dataclasses
import random

import pytest
from msgspec.structs import replace

from auctioneer.analysis.replay.fleet import replay
from auctioneer.inputs.maps.check import check_site
from common.model.layout import Layout, Link, Place
from common.model.robot import Power
from common.model.site import Site
from common.model.site_map import SiteMap
from tests.support.building import building
from tests.support.corridor import mission, robot
from tests.support.random_fleets import random_missions, random_site, with_loads
from tests.support.random_ways import draw_starts, with_ways


def pinned(site, *trips, **fields):
    """One mission for each robot, in their order."""
    return [
        mission(site, f"m{n}", *trip.split(), pinned_to=name, **fields)
        for n, (name, trip) in enumerate(zip(site.robots, trips, strict=False))
    ]


def test_robots_take_one_lift_in_turn():
    site = building(robot("r1", "shop"), robot("r2", "shop"), lifts="a")
    run = replay(site, pinned(site, "shop ward", "shop ward"), dated=False)
    assert [each[1:] for each in run.passages] == [
        ("lift-a", "down-a", "up-a", 20, 20, 60),
        ("lift-a", "down-a", "up-a", 20, 60, 100),
    ]
    assert sorted(outcome.end for outcome in run.outcomes) == [80, 120]


def test_an_empty_trip_is_one_move_with_its_queue_inside():
    site = building(robot("r1", "shop"), robot("r2", "shop"), lifts="a")
    run = replay(site, pinned(site, "ward", "ward"), dated=False)
    assert sorted(move[1:] for move in run.moves) == [("shop", "ward", 0, e) for e in (80, 120)]


def test_a_leg_takes_the_way_with_the_soonest_exit():
    site = building(*(robot(f"r{n}", "shop") for n in range(3)))
    run = replay(site, pinned(site, *["shop ward"] * 3), dated=False)
    assert sorted(each.way for each in run.passages) == ["lift-a", "lift-a", "lift-b"]


def test_a_weightier_load_goes_first():
    site = building(*(robot(f"r{n}", "shop") for n in range(3)), lifts="a")
    slack = {"preferred_start": 1e4, "earliest_start": 0}
    missions = [
        mission(
            site, f"m{n}", "shop", "ward", 10 * n, pinned_to=f"r{n}", priority=priority, **slack
        )
        for n, priority in enumerate([None, None, "urgent"])
    ]
    assert [each.robot for each in replay(site, missions, dated=False).passages] == [
        "r0",
        "r2",
        "r1",
    ]


def test_a_routine_load_gets_through_a_stream_of_urgent_ones():
    site = building(*(robot(f"r{n}", "shop") for n in range(5)), lifts="a")
    trips = [("down-a", "up-a"), ("up-a", "down-a")]
    missions = [
        mission(site, "routine", "shop", "ward", 100, pinned_to="r0", due=1e6, earliest_start=0)
    ]
    missions += [
        mission(site, f"m{n:03}", *trips[n // 4 % 2], pinned_to=f"r{1 + n % 4}", priority="urgent")
        for n in range(60)
    ]
    run = replay(site, missions, dated=False)
    assert run.outcomes[0].end < 1000 < max(outcome.end for outcome in run.outcomes) / 2


def test_an_idle_robot_leaves_a_place_that_another_needs_for_a_parking_place():
    site = building(robot("r1", "ward"), robot("r2", "up-b"), ward_holds=1)
    missions = [mission(site, "m", "ward", pinned_to="r2", service_s=500)]
    run = replay(site, missions, dated=False)
    assert run.outcomes[0].status == "done"
    assert [move.destination for move in run.moves if move.robot == "r1"] == ["yard"]


def dead_end(*, hall_holds=None):
    places = (Place("hall", capacity=hall_holds), Place("a", capacity=1), Place("b", capacity=1))
    layout = Layout(places, (Link("hall", "a", 10.0), Link("a", "b", 10.0)))
    return Site(map=SiteMap(layout), robots={"r1": robot("r1", "a"), "r2": robot("r2", "b")})


@pytest.mark.parametrize("hall_holds", [None, 2])
def test_robots_that_want_each_others_places_step_aside(hall_holds):
    site = dead_end(hall_holds=hall_holds)
    assert check_site(site) == []
    run = replay(site, pinned(site, "a b", "b a"), dated=False)
    assert [outcome.status for outcome in run.outcomes] == ["done", "done"]


def test_a_robot_that_works_between_two_places_lets_by_one_that_needs_both():
    places = (Place("hall"), Place("a", capacity=1), Place("b", capacity=1), Place("yard"))
    links = tuple(Link(*pair.split(), length_m=20.0) for pair in ("hall a", "a b", "b yard"))
    fleet = {"r1": robot("r1", "a"), "r2": robot("r2", "hall")}
    site = Site(map=SiteMap(Layout(places, links)), robots=fleet)
    to_and_fro = [
        mission(site, f"m{n:02}", *"ab"[:: -1 if n % 2 else 1], pinned_to="r1") for n in range(90)
    ]
    passing = mission(site, "passing", "hall", "yard", pinned_to="r2")
    *others, passed = replay(site, [*to_and_fro, passing], dated=False).outcomes
    # The other's late loads may count as having waited ten minutes longer.
    assert passed.end < 800 < max(other.end for other in others) / 2


def test_check_names_a_map_with_no_room_to_step_aside():
    findings = check_site(dead_end(hall_holds=1))
    assert [each.name for each in findings if "lock robots in" in each.problem] == [
        "hall",
        "a",
        "b",
    ]


def random_building(seed):
    draw = random.Random(seed)
    while not (site := random_site(draw, batteries=seed % 4 == 0)).map.layout.links:
        pass
    site_map = SiteMap(with_ways(draw, site.map.layout))
    models, starts = list(site.robots.values()), draw_starts(draw, site_map, draw.randint(2, 6))
    robots = {
        f"r{n}": replace(models[n % len(models)], id=f"r{n}", place=place, charge_wh=None)
        for n, place in enumerate(starts)
    }
    site = with_loads(draw, dataclasses.replace(site, map=site_map, robots=robots))
    return site, random_missions(draw, site, 14, 900, chained=True)


@pytest.mark.parametrize("seed", range(60))
def test_no_deadlock_on_a_map_that_check_accepts(seed):
    site, missions = random_building(seed)
    assert [each for each in check_site(site) if each.kind == "place"] == []
    run = replay(site, missions, dated=False)
    stuck = [each.reason for each in run.outcomes if each.status != "done"]
    assert [why for why in stuck if "energy" not in why and "waits for" not in why] == []
    assert not stuck or any("energy" in why for why in stuck)
    for way, capacity in site.map.layout.shared.items():
        rides = [each for each in run.passages if each.way == way]
        for ride in rides:
            assert sum(o.start <= ride.start < o.end - 1e-6 for o in rides) <= capacity


def test_a_robot_near_its_reserve_charges_enough_to_make_room_and_come_back():
    power = Power(standby=3, waiting=3, empty=120, loaded=120)
    battery = {"battery_wh": 60, "charge_w": 900, "power_w": power}
    dock = Place("dock", charger=True, capacity=1, charger_capacity=1)
    places = (Place("hall"), dock, Place("ward"))
    layout = Layout(places, (Link("hall", "dock", 30.0), Link("hall", "ward", 5.0)))
    fleet = [
        robot("r1", "dock", charge_wh=0.5, **battery),
        robot("r2", "hall", charge_wh=8, **battery),
    ]
    site = Site(map=SiteMap(layout), robots={each.id: each for each in fleet})
    long_job = mission(site, "m1", "ward", energy_wh=30, pinned_to="r2")
    run = replay(site, [long_job], dated=False)
    assert run.outcomes[0].status == "done"
    assert [stay.robot for stay in run.charges][:2] == ["r1", "r2"]
    assert run.lowest_charge_wh["r1"] >= 0.5
