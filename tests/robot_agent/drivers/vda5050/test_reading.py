"""The driver is tolerant in what it reads."""

import json
from random import Random

import msgspec
import pytest

from tests.robot_agent.drivers.vda5050.plant import tour
from tests.support.driver_rig import DONE, drive


def without(*keys):
    return lambda state: {key: value for key, value in state.items() if key not in keys}


ODDITIES = {
    "no header": without("headerId", "timestamp", "version", "manufacturer", "serialNumber"),
    "odd header": lambda s: s | {"headerId": "x", "timestamp": 17, "version": "v2"},
    "header that counts down": lambda s: s | {"headerId": -s["headerId"]},
    "firmware's version": lambda s: s | {"version": "0.9.3"},
    "few fields": without("edgeStates", "errors", "safetyState", "driving", "orderUpdateId"),
    "no loads or sequence id": without("loads", "lastNodeSequenceId"),
    "no empty values": lambda s: {key: value for key, value in s.items() if value},
    "nulls": lambda s: {key: value or None for key, value in s.items()},
    "repeated entries": lambda s: (
        s
        | {"nodeStates": s["nodeStates"] * 2}
        | {
            "actionStates": s["actionStates"]
            + [a | {"actionStatus": "WAITING"} for a in s["actionStates"]]
        }
    ),
    "quoted numbers": lambda s: (
        s | {"orderUpdateId": str(s["orderUpdateId"]), "operatingMode": "automatic"}
    ),
    "order id dropped at the end": lambda s: (
        s
        if s["nodeStates"] or '"RUNNING"' in json.dumps(s) or '"WAITING"' in json.dumps(s)
        else s | {"orderId": ""}
    ),
}


def test_a_vehicle_with_no_position_is_known_by_its_nodes(meet):
    bench, _ = meet(rewrite=without("agvPosition"))
    assert bench.run(drive("dock", "hall")) == bench.run(drive("hall", "ward")) == DONE
    assert (bench.place, bench.fault) == ("ward", None)


@pytest.mark.parametrize("oddity", ODDITIES)
def test_an_odd_vehicle_still_works(meet, oddity):
    vehicle = tour(meet, rewrite=ODDITIES[oddity])
    assert [kind for kind, *_ in vehicle.done if kind in ("pick", "drop")] == ["pick", "drop"]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"batteryState": "full"}, "state message cannot be read: batteryState must be an object"),
        ({"actionStates": [{"actionId": "a"}]}, "actionStates[].actionStatus is missing"),
        ({"agvPosition": {"x": float("nan"), "y": 0}}, "ignored: agvPosition.x must be a number"),
    ],
)
def test_what_cannot_be_used_is_reported_once_by_its_field(meet, change, complaint):
    bench, vehicle = meet(report_s=1)
    vehicle.rewrite = lambda state: state | change if state["headerId"] % 2 else state
    bench.run_for(100)
    (_, (warning,)) = bench.observed("warnings")
    assert (complaint in warning, bench.fault) == (True, None)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"operatingMode": None}, "cannot be read: operatingMode is missing"),
        ({"safetyState": {"eStop": "MANUAL"}}, "emergency stop"),
        ({"operatingMode": "STARTUP", "errors": 7}, "STARTUP mode"),
        ({"lastNodeId": "N9", "agvPosition": None}, "'N9', is no place"),
        ({"batteryState": {}}, "no usable batteryCharge"),
    ],
)
def test_a_state_that_rules_out_work_is_a_fault_while_it_lasts(meet, change, complaint):
    bench, vehicle = meet(robot={"battery_wh": 1000})
    vehicle.rewrite = lambda state: state | change
    bench.wait_for_fault(complaint)
    vehicle.rewrite = lambda state: state
    bench.wait_until_fit()


JUNK = [None, "", "\ud800\0", "x" * 5000, -1, 1e308, 10**400, float("nan"), True, [], [[]], [7], {}]


def spoilt(value, draw):
    if not (value and isinstance(value, dict | list)) or draw.random() < 0.1:
        return draw.choice(JUNK)
    key = draw.choice(list(value) if isinstance(value, dict) else range(len(value)))
    changed = value.copy()
    changed[key] = spoilt(value[key], draw)
    return changed


def test_no_message_upsets_the_driver_or_what_it_tells_the_agent(meet):
    bench, vehicle = meet(robot={"battery_wh": 1000})
    bench.obey(drive("dock", "hall", "ward", "lab"))
    bench.run_for(1)
    vehicle.complain("dust", text="on the lens", nodeId="hall")
    limits = {"maxArrayLens": {"order.nodes": 9}, "timing": {"minOrderInterval": 1}}
    features = {"agvActions": [{"actionType": "pick", "actionScopes": ["NODE"]}]}
    samples = {
        "state": vehicle.state() | {"loads": [{"loadId": "x"}]},
        "factsheet": {"protocolLimits": limits, "protocolFeatures": features},
        "connection": {"connectionState": "OFFLINE", "version": "2.1.0"},
    }
    draw = Random(0)
    for topic in draw.choices(list(samples), [8, 1, 1], k=1500):
        payload = json.dumps(spoilt(samples[topic], draw)).encode()
        bench.radio.broadcast(f"uagv/v2/model/r1/{topic}", payload)
        bench.run_for(0.01)
    told = msgspec.json.encode(bench.events).decode()
    assert ("cannot be read" in told, "driver raised" in told) == (True, False)
    vehicle.say()
    bench.wait_until_fit()
