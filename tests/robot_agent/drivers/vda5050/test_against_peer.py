"""The driver against vehicles that others wrote: vda-5050-lib for 2.0, and vda5050-sdk for 2.1."""

import json

import pytest

from common.model.legs import Leg
from robot_agent.core.events import Charge, Halt, Onward, Recover, StepEnded
from tests.support.driver_rig import DONE, act, drive, eventually, mission_between

DELIVERY = mission_between("ward", "lab")
TO_LAB = drive("ward", "lab")


@pytest.fixture
def ward(layout):
    return layout.places[2]


@pytest.fixture(params=["2.0.0", "2.1.0"])
def peer(request, yard):
    """Starts the vehicle, and gives the settings that it needs."""

    def start(place):
        if request.param == "2.0.0":
            yard.vehicle("r1", place, timeLapse=10)
            return {}
        yard.sdk_vehicle("r1", place)
        return {"lead_in": True}

    return start


def wait_until_driving(yard):
    eventually(
        lambda: any(s["driving"] and s["lastNodeId"] == "ward" for s in yard.tap.on("state"))
    )


def test_it_delivers_by_an_order_that_an_update_extends(yard, connect, layout, peer):
    rig = connect(**peer(layout.places[0]))
    mission, onward = mission_between("dock", "ward"), Leg(("hall", "ward"))
    assert rig.run(act(mission, 0)) == DONE
    rig.obey(drive("dock", "hall", ahead=("ward",)))
    rig.obey(Onward(onward))
    assert rig.ending() == rig.run(drive(*onward.places)) == rig.run(act(mission, 1)) == DONE
    assert rig.run(act(mission_between("ward", "dock", id="m2"), 0, "u")) == DONE
    assert (rig.place, rig.fault, rig.warnings) == ("ward", None, ())
    eventually(lambda: yard.tap.finished("pick") == {"t-0-0", "u-0-0"})
    assert yard.tap.finished("drop") == {"t-1-0"}
    trips = [order for order in yard.tap.on("order") if order["orderId"].startswith("go-")]
    assert len({order["orderId"] for order in trips}) == 1
    assert {order["orderUpdateId"]: [n["nodeId"] for n in order["nodes"]] for order in trips} == {
        0: ["dock", "hall"],
        1: ["hall", "ward"],
    }


def test_it_stops_a_trip_and_charges(yard, connect, ward, peer):
    rig = connect(**peer(ward))
    rig.obey(TO_LAB)
    wait_until_driving(yard)
    rig.obey(Halt())
    # A quick vehicle may be there first.
    assert rig.ending().result in ("stopped", "done")
    assert rig.run(drive(*("lab", "ward", "hall", "dock")[rig.place != "lab" :])) == DONE
    rig.obey(Charge())
    eventually(lambda: yard.tap.on("state")[-1]["batteryState"]["charging"])
    rig.obey(Halt())
    assert rig.ending() == rig.run(drive("dock", "hall")) == DONE


def test_the_load_has_the_missions_id_and_is_reported(yard, connect, ward):
    vehicle = yard.vehicle("r1", ward, initialBatteryCharge=50)
    rig = connect(timeouts={"resend_s": 0.3})
    assert rig.observed("charge_wh")[0] == 500
    assert rig.run(act(DELIVERY, 0)) == DONE
    eventually(lambda: rig.observed("loads")[-1:] == [("m1",)])
    rig.context.loads = ()
    rig.wait_for_fault("still carries a load")
    vehicle.change(loads=[])
    rig.wait_until_fit()


def test_a_failed_pick_needs_no_operator_only_if_the_vehicle_says_it_is_empty(yard, connect, ward):
    vehicle = yard.vehicle("r1", ward, failing=["pick", "pick", "drop"])
    rig = connect()
    reason = "the action pick failed: the gripper jammed"
    assert rig.run(act(DELIVERY, 0, "unsure")) == StepEnded("failed", None, reason)
    vehicle.change(loads=[])
    eventually(lambda: rig.observed("loads"))
    assert rig.run(act(DELIVERY, 0, "empty")) == StepEnded("failed", None, reason, True)
    ended = rig.run(act(mission_between("hall", "ward"), 1))
    assert ended == StepEnded("failed", reason="the action drop failed: the gripper jammed")


def test_a_refused_order_returns_the_mission_with_the_vehicles_reason(yard, connect, ward):
    yard.vehicle("r1", ward)
    rig = connect(families={"linen": {"origin": [{"type": "fold"}]}}, timeouts={"resend_s": 30})
    ended = rig.run(act(mission_between("ward", "hall", family="linen"), 0))
    assert (ended.result, ended.nothing_on_board) == ("failed", True)
    assert "not supported" in ended.reason
    assert rig.run(drive("ward", "hall")) == DONE


def test_a_fatal_error_ends_the_leg_and_an_operator_brings_the_vehicle_back(yard, connect, ward):
    vehicle = yard.vehicle("r1", ward)
    rig = connect(timeouts={"resend_s": 0.3})
    rig.obey(TO_LAB)
    wait_until_driving(yard)
    vehicle.change(errors=[{"errorType": "motor", "errorLevel": "FATAL"}])
    assert rig.ending() == StepEnded("failed", reason="the vehicle reports motor")
    assert rig.fault == "the vehicle reports motor"
    rig.obey(Recover())
    rig.wait_until_fit()
    assert rig.run(TO_LAB) == DONE


def test_the_last_will_is_a_fault_and_a_leg_outlives_a_reboot(yard, connect, ward):
    vehicle = yard.vehicle("r1", ward)
    rig = connect(timeouts={"resend_s": 0.3})
    vehicle.stop()
    rig.wait_for_fault("CONNECTIONBROKEN")
    vehicle = yard.vehicle("r1", ward)
    rig.wait_until_fit()
    rig.obey(TO_LAB)
    wait_until_driving(yard)
    vehicle.stop()
    yard.vehicle("r1", ward, timeLapse=60)
    assert (rig.ending(), rig.place) == (DONE, "lab")


def test_a_leg_outlives_a_restart_of_the_broker(yard, connect, ward):
    yard.vehicle("r1", ward)
    rig = connect()
    rig.obey(TO_LAB)
    wait_until_driving(yard)
    before = len(rig.events)
    yard.broker.stop()
    yard.broker.start()
    assert (rig.ending(), rig.place) == (DONE, "lab")
    assert not any(getattr(event, "fault", None) for event in rig.events[before:])


def test_it_charges_by_an_action_on_a_node(yard, connect, layout):
    yard.vehicle("r1", layout.places[0], initialBatteryCharge=20, fullBatteryChargeTime=0.5)
    rig = connect(charging="node")
    rig.obey(Charge())
    eventually(lambda: rig.observed("charge_wh")[-1] > 205)
    rig.obey(Halt())
    assert rig.ending().result in ("done", "stopped")
    assert rig.run(drive("dock", "hall")) == DONE


def test_capabilities_follow_the_factsheet(yard, connect, ward):
    yard.vehicle("r1", ward)
    rig = connect(capabilities={"clean": "mop"}, robot={"capabilities": ("clean", "transport")})
    assert rig.observed("capabilities") == [("transport",)]
    mop = {"actionType": "mop", "actionScopes": ["NODE"]}
    yard.tap.client.publish(
        "uagv/v2/virtual/r1/factsheet", json.dumps({"protocolFeatures": {"agvActions": [mop]}})
    )
    eventually(lambda: rig.observed("capabilities")[-1] == ("clean", "transport"))
