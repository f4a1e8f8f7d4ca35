"""Figures, causes and scores of missions that ride together."""

import dataclasses

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctioneer.analysis.results import blind_spots
from auctioneer.analysis.results.causes import Causes
from auctioneer.analysis.results.figures import served, summarise
from auctioneer.analysis.results.run import Move, Stay
from auctioneer.analysis.results.scoring import score_schedule
from auctioneer.analysis.results.timeline import lanes
from common.model.robot import Power
from common.model.schedule import Outset, evaluate
from common.model.site import Family
from common.model.stops import stops_of
from tests.support.corridor import PLACES, corridor, mission, robot, vehicle_of
from tests.support.runs import done, run_of

SITE = dataclasses.replace(
    corridor(robot(capacity=2, power_w=Power(loaded=3600))),
    families={
        "drug": Family(load=1, service_s=10, drop_s=5, apart_from=("waste",)),
        "waste": Family(load=1, service_s=10, drop_s=5),
        "bed": Family(),
    },
)


def job(name, origin, destination, family="drug", **fields):
    return mission(SITE, name, origin, destination, family=family, **fields)


# Loaded at a and at b, then unloaded at c and at d, with not a second to spare.
LONG = done(job("long", "a", "d"), 0, 330)
SHORT = done(job("short", "b", "c"), 110, 225)


def faults_of(*outcomes):
    return score_schedule(SITE, outcomes, dated=False)[1]


def test_shared_time_counts_once():
    run = run_of(SITE, LONG, SHORT, waits=[Stay("r1", "b", 105, 110)])
    figures = summarise(run)["robots"]["r1"]
    assert (figures["mission_s"], figures["shared_s"], figures["waiting_s"]) == (330, 115, 0)
    assert figures["utilisation"] == 1


def test_a_sound_tour_has_no_fault_no_empty_trip_and_its_energy_once():
    run, faults = score_schedule(SITE, [LONG, SHORT], dated=False)
    assert (faults, run.moves) == ([], [])
    assert run.energy[0].work_wh == pytest.approx(330)


def test_the_next_tour_sets_off_from_the_last_unloading():
    later = done(job("later", "e", "f"), 430, 545)
    run, faults = score_schedule(SITE, [LONG, SHORT, later], dated=False)
    assert (faults, run.moves) == ([], [Move("r1", "d", "e", 330, 430)])


@pytest.mark.parametrize(
    ("other", "fault"),
    [
        (done(job("x", "b", "c", load=1.5), 110, 225), "brings r1's load to 2.5, and it holds 2"),
        (
            done(job("x", "b", "c", "waste"), 110, 225),
            "rides with long on r1, but waste must be kept apart from drug",
        ),
        (
            done(job("x", "b", "c"), 100, 225),
            "its loading begins 10 s before r1 can get from a to b",
        ),
        (
            done(job("x", "b", "c", drop_s=20), 110, 225),
            "its unloading begins 15 s before r1 can get from b to c",
        ),
        (done(job("x", "a", "c"), 4, 225), "its loading overlaps the loading of long on r1 by 6 s"),
        (done(job("x", "b", "b"), 110, 120), "is given 5 s too little for its work"),
        (done(job("x", "b", "c", stops=("a",)), 110, 225), "leaves r1 no time to call at a"),
        (done(job("x", "d", "e", "bed"), 300, 400), "overlaps long on r1 by 30 s"),
    ],
)
def test_each_breach_of_sharing_is_named(other, fault):
    assert faults_of(LONG, other) == [f"x: {fault}"]


def test_a_call_may_come_after_another_loads_stops():
    assert faults_of(done(job("long", "a", "d", stops=("b", "c")), 0, 330), SHORT) == []


def test_room_is_free_again_once_a_load_is_off():
    long, third = done(LONG.mission, 0, 345), done(job("third", "c", "d"), 225, 340)
    assert faults_of(long, SHORT, third) == []


@given(
    st.permutations([0, 0, 1, 1, 2, 2]), st.lists(st.permutations(PLACES), min_size=3, max_size=3)
)
def test_any_order_of_stops_is_sound_just_if_the_evaluator_takes_it_and_costs_the_same(
    turns, routes
):
    power = Power(waiting=400, empty=90, loaded=120)
    site = dataclasses.replace(
        SITE, robots={"r1": robot(capacity=3, speed_loaded=0.7, power_w=power)}
    )
    jobs = [job(f"m{n}", *route[:2], energy_wh=n or None) for n, route in enumerate(routes)]
    stops = [iter(stops_of(each)) for each in jobs]
    plan = [next(stops[turn]) for turn in turns]
    schedule = evaluate(vehicle_of(site), Outset("a", 0.0, allowance_wh=0.0), plan)
    rows = [done(first.stop.mission, first.start, last.end) for first, last in schedule.spans()]
    run, faults = score_schedule(site, rows, dated=False)
    assert (faults, run.energy[0].work_wh) == ([], pytest.approx(schedule.work_wh))
    too_full = evaluate(vehicle_of(SITE), Outset("a", 0.0), plan).fault
    assert bool(too_full) == any("holds 2" in fault for fault in faults_of(*rows))


def test_time_on_other_loads_is_told_from_an_overrun():
    long = done(job("long", "b", "d", due=215), 0, 440)
    run = run_of(SITE, long, done(job("back", "a", "c"), 110, 325))
    causes = Causes(run, lanes(run)).of(served([long])[0])
    assert [cause[:2] for cause in causes] == [("Other loads", 215), ("Overran", 10)]
    assert causes[0].detail == "Stops and detours for 1 other load took 3 min 35 s."


def test_a_wait_behind_shared_missions_counts_their_time_once():
    waiting = done(job("waiting", "d", "e"), 330, 445)
    run = run_of(SITE, waiting, LONG, SHORT)
    [cause] = Causes(run, lanes(run)).of(served([waiting])[0])
    assert cause.detail.startswith("While it waited, r1 spent 5 min 30 s on 2 other missions.")


@pytest.mark.parametrize(
    ("other", "said"),
    [
        (job("x", "a", "b"), True),
        (job("x", "a", "b", load=1.5), False),
        (job("x", "a", "b", "waste"), False),
        (job("x", "a", "b", "bed"), False),
        (job("x", "a", "b", capability="cooling"), False),
    ],
)
def test_one_load_at_a_time_is_mentioned_only_where_two_could_share(other, said):
    sentences = blind_spots.of_plan(SITE, [LONG.mission, other])
    assert ["one load at a time" in sentence for sentence in sentences] == [True] * said
