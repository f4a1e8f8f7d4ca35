"""Version 2.1, lost messages and the published schemas, against a vehicle that the test plays."""

import json

import jsonschema
import pytest

from robot_agent.core.events import Charge, Halt, StepEnded
from tests.support.driver_rig import carry_out, eventually, go_to, mission_between

QUICK = {"resend_s": 0.05}


class Puppet:
    def __init__(self, yard, version):
        self._tap = yard.tap
        self.state = {
            "headerId": 0,
            "timestamp": "2030-01-01T00:00:00.00Z",
            "version": version,
            "manufacturer": "virtual",
            "serialNumber": "r1",
            "orderId": "",
            "orderUpdateId": 0,
            "lastNodeId": "dock",
            "lastNodeSequenceId": 0,
            "nodeStates": [],
            "edgeStates": [],
            "actionStates": [],
            "driving": False,
            "batteryState": {"batteryCharge": 80, "charging": False},
            "operatingMode": "AUTOMATIC",
            "errors": [],
            "safetyState": {"eStop": "NONE", "fieldViolation": False},
        }

    def say(self, **changes):
        self.state |= changes
        self._tap.client.publish("uagv/v2/virtual/r1/state", json.dumps(self.state))

    def next_order(self):
        def unanswered():
            orders = self._tap.on("order")
            return orders and orders[-1]["orderId"] != self.state["orderId"] and orders[-1]

        return eventually(unanswered)

    def reach_end(self, order, status="FINISHED"):
        end = order["nodes"][-1]
        actions = [{"actionId": a["actionId"], "actionStatus": status} for a in end["actions"]]
        self.say(
            orderId=order["orderId"], lastNodeId=end["nodeId"], nodeStates=[], actionStates=actions
        )

    def set_off(self, order):
        self.say(orderId=order["orderId"], nodeStates=order["nodes"][1:], actionStates=[])


@pytest.fixture
def meet(yard, drive):
    def start(version="2.1.0", timeouts=QUICK, **settings):
        rig, puppet = drive(fit=False, timeouts=timeouts, **settings), Puppet(yard, version)
        eventually(lambda: puppet.say() or rig.fault is None)
        return rig, puppet

    return start


@pytest.mark.parametrize("version", ["2.0.0", "2.1.0"])
def test_every_kind_of_message_fits_the_published_schemas(yard, meet, shared_cases, version):
    pick = {"type": "pick", "parameters": {"loadId": "{mission}", "seconds": "{service_s}"}}
    rig, puppet = meet(
        version,
        families={"linen": {"origin": [pick]}},
        places={"dock": {"parameters": {"stationName": "d"}}, "ward": {"theta": 1.5}},
    )
    rig.obey(carry_out(mission_between("dock", "ward", family="linen", service_s=9), "t"))
    puppet.reach_end(first := puppet.next_order())
    puppet.set_off(puppet.next_order())
    rig.obey(Halt())
    eventually(lambda: puppet.say() or "cancelOrder" in yard.tap.instant_actions())
    puppet.say(nodeStates=[])
    assert rig.ending().result == "stopped"
    rig.obey(Charge())
    eventually(lambda: "startCharging" in yard.tap.instant_actions())

    assert first["nodes"][0]["actions"][0]["actionParameters"] == [
        {"key": "loadId", "value": "m1"},
        {"key": "seconds", "value": 9},
        {"key": "stationName", "value": "d"},
    ]
    for topic in ("order", "instantActions", "state"):
        schema = json.loads((shared_cases / f"public/vda5050-2.1.0/{topic}.schema").read_text())
        validator = jsonschema.Draft202012Validator(schema)
        for message in yard.tap.on(topic):
            validator.validate(message)
            assert message["version"] == version
            if version == "2.1.0":
                assert message.keys() <= schema["properties"].keys()
                assert "allowedDeviationXy" not in json.dumps(message)


def test_an_order_is_repeated_until_echoed_and_done_only_when_its_drop_has_finished(yard, meet):
    rig, puppet = meet()
    rig.obey(carry_out(mission_between("dock", "hall"), "t"))
    eventually(lambda: len(yard.tap.on("order")) > 2)
    assert {order["orderId"] for order in yard.tap.on("order")} == {"t-0"}
    puppet.reach_end(puppet.next_order())
    puppet.reach_end(drop := puppet.next_order(), "PAUSED")
    eventually(lambda: rig.place == "hall")
    assert StepEnded("done") not in rig.events
    puppet.reach_end(drop)
    assert rig.ending() == StepEnded("done")


def test_no_wait_for_an_answer_lasts_for_ever(meet):
    rig, _ = meet(timeouts=QUICK | {"answer_s": 0.5})
    assert rig.run(go_to("hall")).reason == "the vehicle did not take the order within 0.5 s"


def test_a_cancellation_that_is_never_confirmed_fails(yard, meet):
    rig, puppet = meet(timeouts=QUICK | {"answer_s": 2})
    rig.obey(go_to("ward"))
    puppet.set_off(puppet.next_order())
    puppet.say(lastNodeId="hall")
    eventually(lambda: rig.place == "hall")
    rig.obey(Halt())
    assert rig.ending().reason == "the vehicle did not complete cancelOrder within 2 s"
    assert "busy with the order" in rig.fault


def test_an_order_cancelled_on_the_vehicle_is_not_taken_for_done(meet):
    rig, puppet = meet()
    rig.obey(go_to("ward"))
    puppet.set_off(puppet.next_order())
    puppet.say(nodeStates=[], lastNodeId="hall")
    assert "ended short of ward" in rig.ending().reason
    assert rig.place == "hall"


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"batteryState": "full"}, "cannot be read"),
        ({"version": "3.0.0"}, "speaks 2.0 and 2.1"),
        ({"safetyState": {"eStop": "MANUAL"}}, "emergency stop"),
        ({"paused": True}, "paused"),
        ({"lastNodeId": "N9"}, "'N9', is no place"),
    ],
)
def test_a_state_that_rules_out_work_is_a_fault_while_it_lasts(meet, change, complaint):
    rig, puppet = meet()
    healthy = dict(puppet.state)
    puppet.say(**change)
    rig.wait_for_fault(complaint)
    puppet.state = healthy
    puppet.say()
    rig.wait_until_fit()
