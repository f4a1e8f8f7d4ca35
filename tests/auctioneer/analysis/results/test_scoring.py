import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.scoring import score_schedule
from common.model.budget import allowance_wh
from common.model.robot import Power
from common.model.schedule import Outset, evaluate
from common.model.site import Objective
from common.model.stops import in_turn
from tests.support.corridor import PLACES, corridor, mission, robot, vehicle_of
from tests.support.runs import done

SITE = corridor(robot("r1"), robot("slow", ready_s=60))
FIRST = done(mission(SITE, "first", "a", "b"), 0, 100)


def faults_of(*outcomes, site=SITE):
    return score_schedule(site, outcomes, dated=False)[1]


def second(start, end, origin="b", by="r1", **fields):
    return done(mission(SITE, "m", origin, **fields), start, end, by)


@pytest.mark.parametrize(
    ("outcome", "fault"),
    [
        (second(90, 90), "m: overlaps first on r1 by 10 s"),
        (second(150, 150, "c"), "m: starts 50 s before r1 can get from b to c"),
        (second(100, 100, requested=130), "m: starts 30 s before its earliest start"),
        (second(100, 100, requested=130, earliest_start=0), "m: starts 30 s before its request"),
        (second(100, 110, service_s=30), "m: takes 10 s, but r1 needs 30 s"),
        (second(100, 100, family="lifting"), "m: r1 cannot do it: lacks the capability 'lift'"),
        (second(100, 100, pinned_to="slow"), "m: r1 cannot do it: pinned to slow"),
        (second(100, 100, "island"), "m: r1 has no path from b to island"),
        (second(0, 0, "a", "slow"), "m: starts 60 s before slow is ready"),
        (
            second(60, 60, "a", "slow", after="first"),
            "m: starts before first, which it must follow, has ended",
        ),
    ],
)
def test_each_breach_is_named(outcome, fault):
    assert faults_of(outcome, FIRST) == [fault]


def test_a_long_mission_overlaps_all_those_inside_it():
    inside = [done(mission(SITE, name, "b"), at, at) for name, at in (("x", 10), ("y", 20))]
    assert faults_of(FIRST, *inside) == [
        "x: overlaps first on r1 by 90 s",
        "y: overlaps first on r1 by 80 s",
    ]


@pytest.mark.parametrize(("gap_s", "flat"), [(49, True), (50, False)])
def test_the_battery_is_credited_with_the_charging_that_a_gap_allows(gap_s, flat):
    site = corridor(robot(battery_wh=100, reserve_wh=10, charge_w=3600), chargers="a")
    jobs = [mission(site, name, "a", energy_wh=70) for name in ("x", "y")]
    faults = faults_of(done(jobs[0], 0, 0), done(jobs[1], gap_s, gap_s), site=site)
    assert faults == ["y: takes r1's battery below its reserve"] * flat


@given(
    st.lists(
        st.tuples(st.sampled_from(PLACES), st.sampled_from(PLACES), st.integers(0, 3000)),
        min_size=1,
        max_size=6,
    )
)
def test_the_evaluators_schedule_is_sound_and_scores_the_evaluators_cost(trips):
    power = Power(standby=10, waiting=400, empty=90, loaded=120)
    site = corridor(
        robot(speed_loaded=0.7, ready_s=20, energy_budget_wh=200, power_w=power),
        objective=Objective(energy_cost=2),
        set_off_margin_s=45,
    )
    jobs = [
        mission(site, f"m{n}", origin, destination, 500.0, earliest_start=500.0 + later)
        for n, (origin, destination, later) in enumerate(trips)
    ]
    vehicle = vehicle_of(site)
    outset = Outset("a", 520.0, allowance_wh=allowance_wh(vehicle.robot, vehicle.rules, 500.0))
    schedule = evaluate(vehicle, outset, in_turn(jobs))
    outcomes = [done(a.stop.mission, a.start, b.end) for a, b in schedule.spans()]
    run, faults = score_schedule(site, outcomes, dated=False)
    assert faults == []
    assert summarise(run)["total_cost"] == pytest.approx(schedule.cost, abs=1e-5)
