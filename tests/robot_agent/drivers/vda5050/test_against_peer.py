"""The driver against a vehicle that others wrote."""

import json
import signal

import pytest

from robot_agent.core.events import Charge, Halt, StepEnded
from tests.support.driver_rig import carry_out, eventually, go_to, mission_between

DONE = StepEnded("done")
DELIVERY = mission_between("ward", "lab")


@pytest.fixture
def ward(layout):
    return layout.places[2]


def wait_until_driving(yard):
    eventually(
        lambda: any(s["driving"] and s["lastNodeId"] == "ward" for s in yard.tap.on("state"))
    )


def test_it_drives_along_the_graph_and_delivers_by_way_of_a_stop(yard, drive, layout):
    yard.vehicle("r1", layout.places[0], initialBatteryCharge=50)
    rig = drive()
    assert rig.observed("charge_wh")[0] == 500
    assert rig.run(go_to("ward")) == DONE
    assert rig.place == "ward"
    assert not yard.tap.finished("pick")
    mission = mission_between("ward", "dock", stops=("hall",), service_s=60)
    assert rig.run(carry_out(mission, "t")) == DONE
    assert (rig.place, rig.fault) == ("dock", None)
    assert eventually(lambda: yard.tap.finished("drop")) == {"t-2-0"}
    orders = {order["orderId"]: order for order in yard.tap.on("order")}.values()
    assert [[node["nodeId"] for node in order["nodes"]] for order in orders] == [
        ["dock", "hall", "ward"],
        ["ward"],
        ["ward", "hall"],
        ["hall", "dock"],
    ]
    assert [edge.get("maxSpeed") for edge in next(iter(orders))["edges"]] == [1.5, None]
    assert rig.observed("remaining_s")[0] == 68


def test_a_trip_that_is_stopped_between_places_goes_on_from_there(yard, drive, ward):
    yard.vehicle("r1", ward)
    rig = drive(deviation_m=0.01, timeouts={"silence_s": 30})
    rig.obey(go_to("lab"))
    wait_until_driving(yard)
    rig.obey(Halt())
    assert rig.ending().result == "stopped"
    assert rig.run(go_to("hall")) == DONE
    assert rig.place == "hall"
    first, *rest = yard.tap.on("order")[-1]["nodes"]
    assert 4 < first["nodePosition"]["y"] < 84
    assert [node["nodeId"] for node in rest] == ["ward", "hall"]


def test_after_a_cancelled_delivery_it_takes_no_work_until_unloaded(yard, drive, ward):
    vehicle = yard.vehicle("r1", ward)
    rig = drive()
    rig.obey(carry_out(DELIVERY, "t"))
    wait_until_driving(yard)
    rig.obey(Halt())
    assert rig.ending().result == "stopped"
    assert "still carries a load" in rig.fault
    assert not yard.tap.finished("drop")
    vehicle.change(loads=[])
    rig.wait_until_fit()


def test_a_failed_pick_never_leaves_the_origin(yard, drive, ward):
    vehicle = yard.vehicle("r1", ward, failing=["pick", "pick", "drop"])
    rig = drive()
    reason = "the action pick failed: the gripper jammed"
    assert rig.run(carry_out(DELIVERY, "unsure")) == StepEnded("failed", reason=reason)
    # Only a vehicle that says that it is empty may pass the mission on with no operator.
    vehicle.change(loads=[])
    eventually(lambda: yard.tap.on("state")[-1].get("loads") == [])
    assert rig.run(carry_out(DELIVERY, "empty")) == StepEnded(
        "failed", None, reason, nothing_on_board=True
    )
    assert {state["lastNodeId"] for state in yard.tap.on("state")} <= {"", "ward"}
    ended = rig.run(carry_out(mission_between("ward", "hall"), "undropped"))
    assert ended == StepEnded("failed", reason="the action drop failed: the gripper jammed")


def test_a_refused_order_returns_the_mission_with_the_vehicles_reason(yard, drive, ward):
    yard.vehicle("r1", ward)
    rig = drive(families={"linen": {"origin": [{"type": "fold"}]}}, timeouts={"resend_s": 30})
    ended = rig.run(carry_out(mission_between("ward", "hall", family="linen"), "t"))
    assert ended.result == "failed"
    assert "not supported" in ended.reason
    assert rig.run(go_to("hall")) == DONE


def test_a_fatal_error_ends_the_mission_and_lasts_as_a_fault(yard, drive, ward):
    vehicle = yard.vehicle("r1", ward)
    rig = drive(works_while_loaded=True)
    rig.obey(carry_out(DELIVERY, "t"))
    wait_until_driving(yard)
    vehicle.change(errors=[{"errorType": "motor", "errorLevel": "FATAL"}])
    assert rig.ending() == StepEnded("failed", reason="the vehicle reports motor")
    assert rig.fault == "the vehicle reports motor"
    assert "cancelOrder" in yard.tap.instant_actions()
    vehicle.change(errors=[{"errorType": "dust", "errorLevel": "WARNING"}])
    rig.wait_until_fit()
    vehicle.change(operatingMode="MANUAL")
    rig.wait_for_fault("MANUAL mode")


def test_the_last_will_is_a_fault_and_a_reboot_fails_the_mission(yard, drive, ward):
    vehicle = yard.vehicle("r1", ward)
    rig = drive()
    vehicle.stop()
    rig.wait_for_fault("CONNECTIONBROKEN")
    vehicle = yard.vehicle("r1", ward)
    rig.wait_until_fit()
    rig.obey(carry_out(DELIVERY, "t"))
    wait_until_driving(yard)
    vehicle.stop()
    yard.vehicle("r1", ward)
    ended = rig.ending()
    assert (ended.result, "dropped its order" in ended.reason) == ("failed", True)
    assert rig.run(go_to("hall")) == DONE


def test_a_vehicle_that_stays_silent_fails_its_mission(yard, drive, ward):
    vehicle = yard.vehicle("r1", ward)
    rig = drive(timeouts={"silence_s": 1, "offline_s": 0.2, "resend_s": 0.2})
    rig.obey(carry_out(DELIVERY, "t"))
    wait_until_driving(yard)
    vehicle.process.send_signal(signal.SIGSTOP)
    assert rig.ending() == StepEnded("failed", reason="the vehicle has been silent for over 1 s")
    assert "silent" in rig.fault


def test_a_mission_outlives_a_restart_of_the_broker(yard, drive, ward):
    yard.vehicle("r1", ward)
    rig = drive()
    rig.obey(carry_out(DELIVERY, "t"))
    wait_until_driving(yard)
    before = len(rig.events)
    yard.broker.stop()
    yard.broker.start()
    assert rig.ending() == DONE
    assert rig.place == "lab"
    assert not any(getattr(event, "fault", None) for event in rig.events[before:])


def test_a_mission_that_the_vehicle_never_had_is_not_begun_on_resuming(yard, drive, ward):
    yard.vehicle("r1", ward)
    assert drive().run(carry_out(DELIVERY, "t", resume=True)).result == "failed"
    assert yard.tap.on("order") == []


@pytest.mark.parametrize("method", ["instant", "node"])
def test_it_charges_until_stopped_and_then_takes_orders(yard, drive, layout, method):
    yard.vehicle("r1", layout.places[0], initialBatteryCharge=20, fullBatteryChargeTime=0.5)
    rig = drive(charging=method)
    rig.obey(Charge())
    eventually(lambda: rig.observed("charge_wh")[-1] > 205)
    rig.obey(Halt())
    assert rig.ending().result in ("done", "stopped")
    assert rig.run(go_to("hall")) == DONE


def test_capabilities_follow_the_factsheet(yard, drive, ward):
    yard.vehicle("r1", ward)
    rig = drive(capabilities={"clean": "mop"}, robot={"capabilities": ("clean", "transport")})
    assert rig.observed("capabilities") == [("transport",)]
    mop = {"actionType": "mop", "actionScopes": ["NODE"]}
    yard.tap.client.publish(
        "uagv/v2/virtual/r1/factsheet", json.dumps({"protocolFeatures": {"agvActions": [mop]}})
    )
    eventually(lambda: rig.observed("capabilities")[-1] == ("clean", "transport"))
