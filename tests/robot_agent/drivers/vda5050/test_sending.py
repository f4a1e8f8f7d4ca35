"""The driver is strict in what it sends."""

import json
import os
import re
from math import pi
from pathlib import Path

import jsonschema
import pytest

from tests.robot_agent.drivers.vda5050.plant import PLANT, tour
from tests.support.driver_rig import drive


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
