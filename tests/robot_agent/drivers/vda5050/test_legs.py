"""Releasing a route leg by leg, and keeping to it through gaps, restarts and manual driving."""

import pytest
from msgspec.structs import replace

from common.model.legs import Leg
from robot_agent.core.events import Charge, Halt, Onward, Recover
from tests.support.driver_rig import DONE, act, drive, mission_between

FIRST = drive("dock", "hall", ahead=("ward", "lab"))
REST = Leg(("hall", "ward", "lab"))
WHOLE = drive("dock", "hall", "ward", "lab")


def routes(vehicle):
    return [[node["nodeId"] for node in order["nodes"]] for order in vehicle.orders]


def sent(vehicle):
    return [message["actions"][0]["actionType"] for message in vehicle.instants]


def under_way(bench, command=WHOLE):
    bench.obey(command)
    bench.until(lambda: bench.vehicle.y > 20)


def test_nothing_beyond_the_leg_is_released(meet):
    bench, vehicle = meet()
    assert bench.run(FIRST) == DONE
    bench.run_for(60)
    assert (routes(vehicle), vehicle.x, vehicle.y) == ([["dock", "hall"]], 4, 0)


@pytest.mark.parametrize(("takes_updates", "stops"), [(True, ["lab"]), (False, ["hall", "lab"])])
def test_only_a_vehicle_that_ignores_updates_stops_between_legs(meet, takes_updates, stops):
    bench, vehicle = meet(takes_updates=takes_updates)
    bench.obey(FIRST)
    bench.run_for(0.5)
    bench.obey(Onward(REST))
    assert bench.ending() == bench.run(drive(*REST.places)) == DONE
    bench.run_for(1)
    assert (vehicle.stops, bench.place, bench.warnings) == (stops, "lab", ())
    assert "cancelOrder" not in sent(vehicle)


def test_no_order_has_more_nodes_than_the_factsheet_allows(meet):
    bench, vehicle = meet()
    vehicle.send("factsheet", {"protocolLimits": {"maxArrayLens": {"order.nodes": 3}}})
    assert bench.run(WHOLE) == DONE
    assert routes(vehicle) == [["dock", "hall", "ward"], ["ward", "lab"]]


@pytest.mark.parametrize("away_s", [0, 15, 90])
def test_a_restarted_agent_takes_up_the_order_however_far_it_has_got(meet, away_s):
    bench, vehicle = meet()
    bench.obey(FIRST)
    bench.obey(Onward(REST))
    bench.until(lambda: vehicle.update_id == 1)
    bench.restart_agent(after_s=away_s)
    assert bench.run(FIRST) == bench.run(drive(*REST.places)) == DONE
    assert (bench.place, len(vehicle.orders), bench.fault) == ("lab", 2, None)


def test_a_stopped_leg_goes_on_from_between_two_places(meet):
    bench, vehicle = meet()
    under_way(bench)
    bench.obey(Halt())
    assert (bench.ending().result, bench.place) == ("stopped", "ward")
    assert bench.run(drive("ward", "hall")) == DONE
    assert routes(vehicle)[-1][1:] == ["ward", "hall"]


def test_a_leg_that_is_driven_out_of_reach_is_done(meet):
    bench, _ = meet({"timeouts": {"offline_s": 5}})
    under_way(bench)
    bench.radio.cut()
    bench.run_for(100)
    assert "offline" in bench.fault
    bench.radio.mend()
    assert (bench.ending(), bench.place, bench.fault) == (DONE, "lab", None)


def test_a_leg_that_is_stopped_out_of_reach_is_cancelled_on_its_return(meet):
    bench, vehicle = meet({"timeouts": {"offline_s": 5}})
    under_way(bench)
    bench.radio.cut()
    bench.obey(Halt())
    assert "offline" in bench.ending().reason
    bench.radio.mend()
    bench.until(lambda: not vehicle.is_busy)
    assert vehicle.y < 60


def test_a_vehicle_that_never_comes_back_fails_its_step(meet):
    bench, _ = meet({"timeouts": {"lost_s": 60}})
    under_way(bench)
    bench.radio.cut()
    assert bench.ending().reason == "the vehicle is offline (CONNECTIONBROKEN)"


def test_an_order_that_no_step_waits_for_is_not_cancelled_in_a_shared_way(meet, layout):
    links = (*layout.links[:2], replace(layout.links[2], name="lift"))
    bench, vehicle = meet(layout=replace(layout, links=links, shared={"lift": 1}))
    under_way(bench)
    bench.restart_agent()
    bench.until(lambda: not vehicle.is_busy)
    assert vehicle.last[0] == "lab"


def test_a_vehicle_that_stands_in_a_shared_way_has_not_left_it(meet, layout):
    links = (*layout.links[:2], replace(layout.links[2], name="lift"))
    bench, vehicle = meet(layout=replace(layout, links=links, shared={"lift": 1}))
    bench.obey(WHOLE)
    bench.until(lambda: vehicle.y > 80)
    vehicle.complain("motor", "FATAL")
    assert (bench.ending().result, bench.place) == ("failed", "ward")


@pytest.mark.parametrize("version", ["2.1.0", "3.0.0"])
def test_a_leg_goes_on_after_manual_driving_or_a_reboot(meet, version):
    bench, vehicle = meet(version=version)
    under_way(bench)
    vehicle.switch("MANUAL")
    vehicle.y += 10
    bench.run_for(100)
    assert "MANUAL mode" in bench.fault
    vehicle.switch("AUTOMATIC")
    bench.until(lambda: vehicle.y > 50)
    vehicle.reboot()
    assert (bench.ending(), bench.place, vehicle.offences) == (DONE, "lab", [])


@pytest.mark.parametrize(
    ("meddling", "words"),
    [
        ({"x": 0, "y": 0}, "it is now at dock, off its way"),
        ({"loads": []}, "no longer reports its load"),
    ],
)
def test_a_leg_that_manual_driving_has_spoilt_says_why(meet, meddling, words):
    bench, vehicle = meet(x=4, y=4, loads=["m1"])
    bench.context.loads = ("m1",)
    under_way(bench, drive("ward", "lab", loads=("m1",)))
    vehicle.switch("MANUAL")
    vars(vehicle).update(meddling)
    bench.run_for(1)
    vehicle.switch("AUTOMATIC")
    reason = bench.ending().reason
    assert "MANUAL mode" in reason
    assert words in reason


@pytest.mark.parametrize("mode", ["MANUAL", "SERVICE", "INTERVENED"])
def test_nothing_is_sent_to_a_vehicle_in_someone_elses_hands(meet, mode):
    bench, vehicle = meet(report_s=1000)
    bench.obey(Charge())
    bench.until(lambda: vehicle.charging)
    vehicle.switch(mode)
    bench.wait_for_fault(mode)
    bench.obey(Halt())
    bench.ending()
    bench.obey(Recover())
    bench.run_for(100)
    vehicle.switch("AUTOMATIC")
    assert (bench.run(FIRST), vehicle.offences) == (DONE, [])


def test_an_order_cancelled_on_the_vehicle_is_not_given_again(meet):
    bench, vehicle = meet()
    under_way(bench)
    vehicle.clear()
    assert "ended short of lab" in bench.ending().reason


@pytest.mark.parametrize("command", [FIRST, act(mission_between("dock", "lab"), 0)])
def test_an_order_is_repeated_until_it_is_taken_but_not_for_ever(meet, command):
    bench, vehicle = meet()
    take, vehicle._take = vehicle._take, lambda _: None
    ended = bench.run(command)
    assert (ended.reason, ended.nothing_on_board) == (
        "the vehicle did not take the order within 30 s",
        False,
    )
    assert 5 < len(vehicle.orders) < 20
    bench.obey(FIRST)
    bench.run_for(10)
    vehicle._take = take
    assert bench.ending() == DONE


def test_a_cancellation_that_is_never_carried_out_fails(meet):
    bench, vehicle = meet(speed=0.5)
    under_way(bench)
    vehicle.clear = lambda: None
    bench.obey(Halt())
    assert bench.ending().reason == "the vehicle did not complete cancelOrder within 30 s"
