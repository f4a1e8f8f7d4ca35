from datetime import datetime
from math import inf
from zoneinfo import ZoneInfo

import pytest

from common.model.budget import allowance_wh, period_at
from common.model.criteria import lateness_cost, step_reward
from common.model.robot import Power
from common.model.schedule import Outset, evaluate
from common.model.site import Objective, Rules
from common.model.stops import in_turn, stops_of
from tests.support.corridor import corridor, mission, robot, vehicle_of

# One watt-hour for each 10 s of driving.
POWER = Power(empty=360, loaded=360)
DATES = {"preferred_start": 60, "latest_start": 120, "due": 180, "latest_end": 240}


def in_order(site, outset, missions):
    return evaluate(vehicle_of(site), outset, in_turn(missions))


def test_a_sequence_is_timed_at_both_speeds_and_waits_for_releases():
    site = corridor(robot(speed_empty=2, speed_loaded=0.5))
    sequence = [mission(site, "1", "b", "c", service_s=10), mission(site, "2", "a", requested=1000)]
    visits = in_order(site, Outset("a", 5), sequence).visits
    assert [(visit.start, visit.end) for visit in visits] == [(55, 65), (265, 265), (1000, 1000)]


@pytest.mark.parametrize(
    ("start", "end", "cost", "reward"),
    [(59, 179, 0, 15), (60, 180, 0, 5), (120, 240, 1 + 4, 0), (180, 300, 2 + 2 + 8 + 8, 0)],
)
def test_both_criteria(start, end, cost, reward):
    weights = {"c1": 1, "c2": 2, "d1": 4, "d2": 8, "r1": 1, "r2": 2, "r3": 4, "r4": 8}
    timed = mission(corridor(), "m", "a", **DATES, **weights)
    assert lateness_cost(timed, start, end) == cost
    assert step_reward(timed, start, end) == reward


def test_only_energy_beyond_the_allowance_costs():
    site = corridor(robot(power_w=POWER), objective=Objective(energy_cost=0.5))
    sequence = [mission(site, "1", "b", "c"), mission(site, "2", "c", energy_wh=4)]
    schedule = in_order(site, Outset("a", 0, allowance_wh=14), sequence)
    assert (schedule.work_wh, schedule.energy_cost) == (24, 5)


def test_the_budget_is_earned_evenly_over_its_period():
    rules = Rules(objective=Objective(period_s=10800))
    assert allowance_wh(robot(energy_budget_wh=4500), rules, 10800 + 1500, spent_wh=25) == 600
    assert allowance_wh(robot(), rules, 1500) == inf


def test_periods_count_from_local_midnight():
    def paris(day, hour):
        return datetime(2026, 7, day, hour, tzinfo=ZoneInfo("Europe/Paris")).timestamp()

    rules = Rules(objective=Objective(period_s=5 * 3600), period_zone="Europe/Paris")
    assert period_at(rules, paris(1, 7)) == (paris(1, 5), paris(1, 10))
    assert period_at(rules, paris(1, 23)) == (paris(1, 20), paris(2, 0))


@pytest.mark.parametrize(("charge_wh", "possible"), [(25, True), (24.9, False)])
def test_a_sequence_never_needs_the_reserve(charge_wh, possible):
    site = corridor(robot(power_w=POWER, battery_wh=100, reserve_wh=5))
    schedule = in_order(site, Outset("a", 0, charge_wh), [mission(site, "m", "b", "c")])
    assert (schedule.cost < inf) == possible


def test_a_low_robot_charges_first_and_keeps_enough_to_get_back():
    site = corridor(robot(power_w=POWER, battery_wh=100, reserve_wh=5, charge_w=3600), chargers="a")
    schedule = in_order(site, Outset("b", 0, 20), [mission(site, "m", "b", "c")])
    visit, _ = schedule.visits
    # It arrives with 10 Wh, and needs 5 + 10 + 10 + 20, and a hundredth of 95 to spare.
    assert (visit.charge_before.place, visit.charge_before.start, visit.charge_before.end) == (
        "a",
        100,
        135.95,
    )
    assert (visit.start, schedule.charge_wh) == pytest.approx((235.95, 25.95))


@pytest.mark.parametrize(("priority", "start"), [(None, 30), ("urgent", 0)])
def test_a_busy_robot_stays_for_a_stock_unless_the_mission_is_urgent(priority, start):
    site = corridor(robot(power_w=POWER, battery_wh=500, charge_w=3600), chargers="a")
    outset = Outset("a", 0, 20, recent_wh=50, plugged=True)
    schedule = in_order(site, outset, [mission(site, "m", "a", priority=priority)])
    assert schedule.visits[0].start == start


def test_a_robot_on_a_charger_with_enough_makes_no_empty_stop():
    site = corridor(robot(power_w=POWER, battery_wh=60, charge_w=3600), chargers="a")
    sequence = [mission(site, name, "a", "c") for name in "123"]
    visits = in_order(site, Outset("a", 0, 60), sequence).visits
    assert [bool(visit.charge_before) for visit in visits[::2]] == [False, True, True]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"family": "lifting"}, "lacks the capability 'lift'"),
        ({"destination": "island"}, "no path from a to island"),
        ({"pinned_to": "r2"}, "pinned to r2"),
    ],
)
def test_an_unfit_robot_says_why(fields, reason):
    site = corridor()
    assert vehicle_of(site).unfit_for(mission(site, "m", "a", **fields)) == reason


def shared_tour(site, **second):
    one = stops_of(mission(site, "1", "a", "c", service_s=10, drop_s=5, load=1))
    other = stops_of(mission(site, "2", "b", "d", service_s=10, **{"load": 1} | second))
    return evaluate(vehicle_of(site), Outset("a", 0, 100), [one[0], other[0], one[1], other[1]])


def test_loads_that_share_a_trip_are_served_in_turn_and_draw_power_once():
    schedule = shared_tour(corridor(robot(capacity=2, speed_loaded=0.5, power_w=POWER)))
    assert [(first.start, last.end) for first, last in schedule.spans()] == [(0, 425), (210, 625)]
    assert schedule.work_wh == pytest.approx(62.5)


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        ({"load": 1.5}, "no room beside its other loads"),
        ({"load": None}, "no room beside its other loads"),
        ({"after": "1"}, "cannot ride with 1"),
    ],
)
def test_a_load_that_may_not_come_aboard_is_named(second, fault):
    schedule = shared_tour(corridor(robot(capacity=2)), **second)
    assert (schedule.fault, schedule.culprit.id) == (fault, "2")
