"""Budgets, batteries and chargers."""

import pytest

from auctioneer.analysis.replay.fleet import replay
from auctioneer.inputs.traces.events import FleetEvent
from common.model.robot import Power
from common.model.site import Objective
from tests.support.corridor import corridor, mission, robot

# One watt-hour for each 10 s of driving, and the same for each 10 s of charging.
ELECTRIC = {"power_w": Power(empty=360, loaded=360), "battery_wh": 200, "charge_w": 360}


def test_the_robot_with_budget_left_outbids_a_nearer_one():
    site = corridor(
        robot("near", "a", energy_budget_wh=0),
        robot("far", "b"),
        objective=Objective(energy_cost=1),
    )
    run = replay(site, [mission(site, "m", "a", energy_wh=50)], dated=False)
    assert run.outcomes[0].robot == "far"


def test_work_is_split_between_periods():
    site = corridor(robot(energy_budget_wh=6, **ELECTRIC), objective=Objective(period_s=300))
    run = replay(site, [mission(site, "m", "b", "e")], dated=False)
    assert run.energy == [("r1", 0, 300, 30, 6), ("r1", 300, 400, 10, 2)]


def test_a_low_robot_bids_with_its_charging_stop_included():
    site = corridor(robot("low", "a", charge_wh=1, **ELECTRIC), robot("full", "b"), chargers="a")
    run = replay(site, [mission(site, "m", "a", "c")], dated=False)
    assert run.outcomes[0].robot == "full"


def test_a_lone_low_robot_charges_first():
    site = corridor(robot(charge_wh=10, **ELECTRIC), chargers="a")
    run = replay(site, [mission(site, "m", "a", "c")], dated=False)
    assert run.outcomes[0].start == pytest.approx(320)
    assert run.charges == [("r1", "a", 0, pytest.approx(320))]


def test_an_idle_robot_tops_up_until_an_urgent_mission_ends_the_charge():
    site = corridor(robot(place="b", charge_wh=60, **ELECTRIC), chargers="a")
    run = replay(site, [mission(site, "m", "b", requested=400, priority="urgent")], dated=False)
    assert run.charges == [("r1", "a", 100, 400)]
    assert run.outcomes[0].start == 500


@pytest.mark.parametrize(("charge_wh", "full_s"), [(10, 1900), (0, 2000)])
def test_a_charger_holds_only_so_many(charge_wh, full_s):
    robots = [robot(name, charge_wh=charge_wh, **ELECTRIC) for name in ("r1", "r2")]
    site = corridor(*robots, chargers="a", capacity=1)
    run = replay(site, [mission(site, "m", "a", requested=9000)], dated=False)
    assert [(stay.start, stay.end) for stay in run.charges] == [(0, full_s), (full_s, 2 * full_s)]


def test_a_mission_beyond_any_battery_waits_with_the_reason():
    site = corridor(robot(**ELECTRIC), chargers="a")
    (outcome,) = replay(site, [mission(site, "m", "a", energy_wh=500)], dated=False).outcomes
    assert (outcome.status, outcome.reason) == ("waiting", "no bid: not enough energy (r1)")


def test_a_robot_cut_off_from_its_charger_does_the_work_that_its_charge_covers():
    battery = {"battery_wh": 100.0, "charge_w": 500.0, "power_w": Power(empty=360, loaded=360)}
    site = corridor(robot(place="e", **battery), chargers="a")
    missions = [
        mission(site, name, "e", "f", 10, energy_wh=wh) for name, wh in (("1", 50), ("2", 120))
    ]
    closure = FleetEvent(0, "close", link=("b", "c"))
    outcomes = replay(site, missions, dated=False, events=[closure]).outcomes
    assert [outcome.status for outcome in outcomes] == ["done", "waiting"]
