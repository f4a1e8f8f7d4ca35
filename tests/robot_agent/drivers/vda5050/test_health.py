"""What the operator hears, and how a vehicle is brought back."""

import pytest

from robot_agent.core.events import Recover
from tests.support.driver_rig import DONE, drive

WHOLE = drive("dock", "hall", "ward", "lab")


def test_a_warning_keeps_its_first_words_while_its_numbers_change(meet):
    bench, vehicle = meet()
    for seconds in range(5, 15):
        vehicle.errors = []
        vehicle.complain("noRouteError", text=f"a bed has blocked it\nfor {seconds} s")
        vehicle.errors *= 2
        bench.run_for(1)
    vehicle.errors = []
    bench.run_for(5)
    assert bench.observed("warnings") == [(), ("noRouteError: a bed has blocked it for 5 s",), ()]


def test_a_warning_that_one_state_alone_has_is_passed_on(meet):
    bench, vehicle = meet()
    vehicle.complain("bump")
    vehicle.say()
    vehicle.errors = []
    vehicle.say()
    bench.run_for(1)
    assert bench.warnings == ("bump",)


def test_a_jam_is_told_with_its_place_and_a_passer_by_is_not(meet):
    bench, vehicle = meet()
    bench.obey(WHOLE)
    bench.until(lambda: vehicle.y > 10)
    for vehicle.blocked in (True, False):
        bench.run_for(3)
    assert not any(bench.observed("warnings"))
    vehicle.blocked = True
    bench.run_for(40)
    assert bench.warnings == (
        "it makes no progress from ward to lab",
        "something is in its protective field",
    )
    vehicle.blocked = False
    assert (bench.ending(), bench.warnings) == (DONE, ())


def test_what_holds_up_a_mission_is_a_warning_too_and_so_in_its_story(meet):
    bench, vehicle = meet()
    vehicle.rewrite = lambda state: state | {"safetyState": {"eStop": "MANUAL"}}
    fault = bench.wait_for_fault("emergency stop")
    assert bench.warnings == ()
    bench.context.loads = ("m1",)
    bench.until(lambda: bench.warnings == (fault,))


def test_a_slow_vehicle_that_seldom_reports_is_no_jam(meet):
    bench, _ = meet(speed=0.9, report_s=40)
    assert bench.run(WHOLE) == DONE
    assert not any(bench.observed("warnings"))


@pytest.mark.parametrize("version", ["2.1.0", "3.0.0"])
@pytest.mark.parametrize("habit", ["cancel", "order", "never"])
def test_restoring_brings_back_a_vehicle_however_it_drops_a_fatal_error(meet, habit, version):
    bench, vehicle = meet(drops_errors_on=habit, version=version)
    vehicle.complain("noRouteError", "FATAL", "goal aborted")
    bench.run_for(60)
    assert bench.fault == "the vehicle reports noRouteError: goal aborted"
    bench.obey(Recover())
    bench.wait_until_fit()
    assert (vehicle.x, vehicle.y) == (0, 0)
    assert bench.run(WHOLE) == DONE


def test_restoring_does_not_hide_an_error_that_stops_the_vehicle_taking_orders(meet):
    bench, vehicle = meet()
    vehicle.complain("motor", "FATAL")
    vehicle._take = lambda _: None
    bench.run_for(1)
    bench.obey(Recover())
    bench.run_for(60)
    assert bench.fault == "the vehicle reports motor"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"paused": True}, "paused"),
        ({"loads": ["x"]}, "still carries a load"),
        ({"order_id": "theirs", "todo": [], "blocked": True}, "busy with the order 'theirs'"),
    ],
)
def test_restoring_clears_whatever_else_holds_it_up(meet, change, words):
    bench, vehicle = meet()
    vars(vehicle).update(change)
    if "order_id" in change:
        vehicle.nodes = [{"nodeId": "hall", "sequenceId": 2, "released": True}]
    bench.wait_for_fault(words)
    bench.run_for(60)
    assert words in bench.fault
    bench.obey(Recover())
    bench.wait_until_fit()
    assert ("not on record" in str(bench.warnings)) == ("loads" in change)


def test_a_critical_error_ends_the_leg_but_the_vehicle_takes_another(meet):
    bench, vehicle = meet(version="3.0.0")
    bench.obey(WHOLE)
    bench.until(lambda: vehicle.y > 10)
    vehicle.complain("NODE_UNREACHABLE", "CRITICAL", nodeId="lab")
    assert (bench.ending().reason, bench.fault) == ("the vehicle reports NODE_UNREACHABLE", None)
    assert bench.run(drive("ward", "lab")) == DONE


@pytest.mark.parametrize(("version", "report_s", "most"), [("2.1.0", 30, 2), ("3.0.0", 1e6, 11)])
def test_the_vehicles_list_of_actions_does_not_grow(meet, version, report_s, most):
    bench, vehicle = meet(version=version, report_s=report_s)
    bench.run_for(900)
    assert (len(vehicle.instant_actions) <= most, bench.fault) == (True, None)


def test_a_vehicle_that_hears_and_is_not_heard_is_asked_only_a_few_times(meet):
    bench, vehicle = meet()
    vehicle.say = lambda: None
    bench.run_for(600)
    assert "silent" in bench.fault
    assert len(vehicle.instants) < 8
