"""Strict in what is sent, and tolerant in what is read."""

import json
import os
import re
from math import pi
from pathlib import Path
from random import Random

import jsonschema
import msgspec
import pytest

from common.model.layout import Layout, Link, Place
from common.model.legs import Leg
from common.model.own_layout import OwnEdge, OwnLayout, OwnNode, RequiredAction
from robot_agent.core.events import Charge, Halt, Onward
from tests.support.driver_rig import DONE, act, drive, mission_between

DOOR = RequiredAction("openDoor", parameters={"door": "3"})
PLANT = Layout(
    (
        Place("N1", 0, 0, "0"),
        Place("N2", 6, 0, "0"),
        Place("N3", 6, 0, "1"),
        Place("N4", 6, 0, "2"),
        Place("hatch", 6, 0, "2"),
    ),
    (Link("N1", "N2", speed_limit=1.5), Link("N2", "N4"), Link("N4", "hatch")),
    vda5050=OwnLayout(
        (
            *(OwnNode(f"N{n}", f"N{n}", f"map-{max(n - 2, 0)}") for n in (1, 2, 3)),
            OwnNode("N4", "N4", "map-2", 1.0, (RequiredAction("beep"),)),
            OwnNode("hatch", "N4", "map-2"),
        ),
        (
            OwnEdge("N1", "N2", "E17", pi, "TANGENTIAL", False, 0.5, 0.1, 2.0, (DOOR,)),
            OwnEdge("N2", "N3", "E18"),
            OwnEdge("N3", "N4", "E19"),
        ),
    ),
)


def tour(meet, settings=None, **habits):
    """Sends every kind of message."""
    bench, vehicle = meet(settings, PLANT, map_id="map-0", **habits)
    mission = mission_between("N1", "hatch", family="linen", service_s=9)
    bench.obey(Charge())
    bench.until(lambda: vehicle.charging)
    bench.obey(Halt())
    assert bench.ending() == bench.run(act(mission, 0)) == DONE
    bench.obey(drive("N1", "N2", ahead=("N4", "hatch")))
    bench.until(lambda: vehicle.x > 1)
    bench.obey(Halt())
    assert bench.ending().result == "stopped"
    bench.obey(drive("N1", "N2", ahead=("N4", "hatch")))
    bench.obey(Onward(Leg(("N2", "N4", "hatch"))))
    assert bench.ending() == bench.run(drive("N2", "N4", "hatch")) == DONE
    assert (bench.place, bench.run(act(mission, 1)), bench.fault) == ("hatch", DONE, None)
    return vehicle


def published_schema(version, topic, request):
    """VDA5050_SCHEMAS may name a folder that has each version's `json_schemas`, by its number."""
    if folder := os.environ.get("VDA5050_SCHEMAS"):
        path = Path(folder, version, f"{topic}.schema")
    elif version.startswith("2"):
        path = request.getfixturevalue("shared_cases") / f"public/vda5050-2.1.0/{topic}.schema"
    else:
        pytest.skip("the schemas of 3.0 are not here: set VDA5050_SCHEMAS")
    # As published, two have a comma too many, and 3.0's keeps a name that its text has changed.
    text = re.sub(r",(\s*[}\]])", r"\1", path.read_text())
    text = text.replace("maxRotationS", "maximumRotationS") if version == "3.0.0" else text
    return json.loads(text)


def closed(schema):
    """The same, but with no field allowed that it does not name."""
    if not isinstance(schema, dict):
        return schema
    parts = {key: closed(value) for key, value in schema.items()}
    return parts | ({"additionalProperties": False} if "properties" in schema else {})


@pytest.mark.parametrize("version", ["2.0.0", "2.1.0", "3.0.0"])
def test_every_kind_of_message_fits_the_published_schemas(meet, request, version):
    states = []
    vehicle = tour(meet, version=version, rewrite=lambda state: states.append(state) or state)
    sent = {"order": vehicle.orders, "instantActions": vehicle.instants, "state": states}
    for topic, messages in sent.items():
        schema = published_schema(version, topic, request)
        # To 2.0 vehicles, two fields go under both of their spellings.
        schema = schema if version == "2.0.0" else closed(schema)
        for message in messages:
            jsonschema.Draft202012Validator(schema).validate(message)
            assert message["version"] == version


def test_version_3_has_its_own_words(meet):
    vehicle = tour(meet, version="3.0.0")
    order = vehicle.orders[1]
    assert order["nodes"][0]["nodePosition"]["allowedDeviationXY"] == {
        "a": 0.5,
        "b": 0.5,
        "theta": 0,
    }
    assert order["edges"][0].keys() == {
        *("edgeId", "sequenceId", "released", "actions", "orientation", "orientationType"),
        *("maximumSpeed", "maximumRotationSpeed", "reachOrientationBeforeEntering"),
        *("maximumMobileRobotHeight", "minimumLoadHandlingDeviceHeight"),
    }
    assert {each["actions"][0]["blockingType"] for each in vehicle.instants} == {"NONE"}


def test_a_layouts_own_ids_orientations_and_actions_reach_the_order(meet):
    vehicle = tour(meet)
    _, first, again, update, drop = vehicle.orders
    for edge in (first["edges"][0], again["edges"][0]):
        assert (edge["edgeId"], edge["orientation"], edge["rotationAllowed"]) == ("E17", pi, False)
        assert edge["actions"][0]["actionParameters"] == [{"key": "door", "value": "3"}]
    assert [edge["edgeId"] for edge in update["edges"]] == ["E18", "E19"]
    poses = [node["nodePosition"] for node in update["nodes"]]
    assert [(p["mapId"], p.get("theta")) for p in poses] == [
        ("map-0", None),
        ("map-1", None),
        ("map-2", 1),
    ]
    assert update["nodes"][0] == again["nodes"][-1]
    assert [node["nodeId"] for node in drop["nodes"]] == ["N4"]
    assert [kind for kind, *_ in vehicle.done] == ["pick", "openDoor", "openDoor", "beep", "drop"]


def test_a_required_action_that_fails_stops_the_vehicle(meet):
    bench, vehicle = meet(layout=PLANT, map_id="map-0", failing=["openDoor"])
    assert "openDoor failed: the gripper jammed" in bench.run(drive("N1", "N2")).reason
    assert vehicle.x < 2


def test_parameters_are_filled_in_and_fields_can_be_left_out(meet):
    pick = {"type": "pick", "parameters": {"label": "{mission}", "seconds": "{service_s}"}}
    settings = {"families": {"linen": {"origin": [pick]}}, "omit": ["loadId", "maxSpeed"]}
    vehicle = tour(meet, settings | {"places": {"N1": {"parameters": {"stationName": "d"}}}})
    parameters = vehicle.orders[0]["nodes"][0]["actions"][0]["actionParameters"]
    assert {p["key"]: p["value"] for p in parameters} == {
        "label": "m1",
        "seconds": 9,
        "stationName": "d",
    }
    assert "maxSpeed" not in json.dumps(vehicle.orders)


def turned(*places):
    return {place: {"theta": 3} for place in places}


@pytest.mark.parametrize(
    ("settings", "thetas"),
    [
        ({"places": turned("hall", "lab")}, [None, None, None, 3]),
        ({"headings": "all"}, [0, 0, pi / 2, pi / 2]),
        (
            {"places": turned("dock", "hall", "ward", "lab")},
            [0, 0, pi / 2, 3],
        ),
    ],
)
def test_a_heading_makes_it_turn_only_where_its_trip_ends(meet, settings, thetas):
    bench, vehicle = meet(settings)
    bench.run(drive("dock", "hall", "ward", "lab"))
    assert [node["nodePosition"].get("theta") for node in vehicle.orders[0]["nodes"]] == thetas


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
