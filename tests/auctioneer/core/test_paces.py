import random
from itertools import pairwise

import pytest

from auctioneer.core.paces import PaceEstimate
from common.model.learned import AS_STATED, Learned, Paces
from common.model.site_map import SiteMap
from common.wire.observations import Timing
from tests.faults.world import World
from tests.support.corridor import PLACES, corridor

MAP = corridor().map


def trips(estimate, count, pace_of):
    draw = random.Random(1)
    for number in range(count):
        first, last = sorted(draw.sample(range(len(PLACES)), 2))
        places = tuple(PLACES[first : last + 1])
        took_s = sum(100 * pace_of("".join(pair)) for pair in pairwise(places))
        estimate.take(Timing(number, places, (100.0,) * (last - first), took_s))
    return estimate


def test_one_slow_corridor_is_found_from_whole_trips():
    estimate = trips(PaceEstimate(MAP, AS_STATED), 300, lambda link: 2.0 if link == "cd" else 1.0)
    paces = estimate.news(AS_STATED)
    router = SiteMap(MAP.layout, learned=Learned(paces=paces)).router(1.0, "paces")
    assert [link[:2] for link in paces.links] == [("c", "d")]
    assert router.seconds("c", "d") == pytest.approx(200, rel=0.05)
    assert router.seconds("a", "f") == pytest.approx(600, rel=0.15)


def test_one_freak_trip_or_stop_changes_nothing():
    estimate = PaceEstimate(MAP, AS_STATED)
    estimate.take(Timing(0, ("a", "b"), (100.0,), 1e5))
    assert estimate.news(AS_STATED) == AS_STATED
    estimate = PaceEstimate(MAP, AS_STATED)
    estimate.take(Timing(0, ("a",), (60.0,), 1e5, "load"))
    assert estimate.news(AS_STATED) == AS_STATED


def test_a_slow_hand_over_is_learned_for_its_place_alone():
    estimate = PaceEstimate(MAP, AS_STATED)
    for number in range(60):
        estimate.take(Timing(number, ("b",), (0.0,), 90.0, "confirm"))
    assert estimate.news(AS_STATED) == Paces(stops_s=(("b", "confirm", 90.0),))


@pytest.mark.parametrize("learn_times", [True, False])
def test_a_slow_fleet_comes_to_plan_with_its_pace_and_keeps_it_through_a_restart(learn_times):
    world = World(corridor(learn_times=learn_times), speed=200).start()
    world.robots["r1"].chassis.body._pace = lambda: 1.4
    for number in range(24):
        world.submit(f"m{number}", "abcdef"[number % 6], "fedcba"[number % 6], service_s=50)
    world.run_until(lambda: len(world.auditor.carried_out) == 24, within_s=400)
    world.daemon.crash()
    world.robots["r1"].crash()
    world.run_for(20)
    trip_s = world.robots["r1"].core.vehicle.empty.seconds("a", "f")
    assert trip_s == pytest.approx(700 if learn_times else 500, rel=0.08)
