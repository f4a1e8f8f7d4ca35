import json
from math import inf, pi, sqrt

import jsonschema
import pytest

from tests.support.imported_maps import imported_map, refusal
from tests.support.ward import auctioneer


def actions(kind):
    return [{"actionType": kind, "blockingType": "HARD"}]


def node(name, x, y=0, types=("tug",), **usage):
    return {
        "nodeId": name,
        "nodePosition": {"x": x, "y": y},
        "vehicleTypeNodeProperties": [{"vehicleTypeId": each, **usage} for each in types],
    }


def edge(start, end, types=("tug",), **usage):
    usages = [{"vehicleTypeId": each, "rotationAllowed": True, **usage} for each in types]
    ends = {"startNodeId": start, "endNodeId": end}
    return {"edgeId": f"{start}>{end}", **ends, "vehicleTypeEdgeProperties": usages}


def both_ways(start, end, **usage):
    return [edge(start, end, **usage), edge(end, start, **usage)]


def layout(name, nodes, edges, stations=(), **more):
    parts = {"nodes": nodes, "edges": edges, "stations": list(stations)}
    return {"layoutId": name, "layoutVersion": "1", **parts, **more}


@pytest.fixture
def saved(tmp_path):
    def save(*layouts):
        about = dict.fromkeys(("projectIdentification", "creator", "exportTimestamp"), "test")
        path = tmp_path / "plant.lif"
        document = {"metaInformation": about | {"lifVersion": "1.0.0"}, "layouts": layouts}
        path.write_text(json.dumps(document, indent=1))
        return path

    return save


GROUND = layout(
    "ground",
    [node("a", 0, actions=actions("startCharging")), node("b", 10), node("c", 30)],
    [edge("a", "b", maxSpeed=0.5), edge("b", "a"), edge("b", "c", actions=actions("openDoor"))],
    [{"stationId": "pharmacy", "stationName": "Main\npharmacy", "interactionNodeIds": ["c", "a"]}],
)


def test_the_sample_is_valid_by_the_published_schema(saved, shared_cases):
    schema = json.loads((shared_cases / "public" / "lif" / "LIF.schema").read_text())
    assert jsonschema.Draft7Validator(schema).is_valid(json.loads(saved(GROUND).read_text()))


def test_edges_keep_their_direction_door_and_speed_limit(saved):
    site_map = imported_map(saved(GROUND), "--door-s", 8)
    seconds = site_map.router(1.0).seconds
    assert (seconds("a", "b"), seconds("b", "a")) == (20, 10)
    assert (seconds("b", "c"), seconds("c", "b")) == (28, inf)
    assert [place.name for place in site_map.chargers] == ["a"]


def test_a_station_is_a_place_but_no_short_cut_between_its_nodes(saved):
    seconds = imported_map(saved(GROUND)).router(1.0).seconds
    assert (seconds("c", "pharmacy"), seconds("pharmacy", "c"), seconds("c", "a")) == (0, 0, inf)
    assert "# Main pharmacy\n" in auctioneer("import-map", saved(GROUND)).stdout


def test_a_station_does_not_take_the_name_of_another_node(saved):
    stations = [{"stationId": name, "interactionNodeIds": ["a"]} for name in "ab"]
    site_map = imported_map(saved(GROUND | {"stations": stations}))
    assert list(site_map.index) == ["a", "b", "c", "b-2"]


def test_edges_between_floors_are_one_lift_that_waits_once(saved):
    path = saved(
        layout("top", [node("2", 0)], [edge("2", "1")], layoutLevelId="2"),
        layout("low", [node("0", 0)], [edge("0", "1")], layoutLevelId="0"),
        layout("mid", [node("1", 0)], [edge("1", "2")], layoutLevelId="1"),
    )
    site_map = imported_map(path, "--lift-wait-s", 20, "--lift-floor-s", 4)
    seconds = site_map.router(1.0).seconds
    assert (seconds("0", "1"), seconds("0", "2"), seconds("2", "0")) == (24, 28, inf)
    assert {link.name for link in site_map.layout.links} == {"lift-0"}


@pytest.mark.parametrize(("level", "trip_s"), [({"layoutLevelId": "0"}, 10), ({}, 45)])
def test_two_layouts_need_a_lift_unless_they_state_one_level(saved, level, trip_s):
    west = layout("west", [node("w", 0)], [edge("w", "e")], **level)
    east = layout("east", [node("e", 10)], [], **level)
    assert imported_map(saved(west, east)).router(1.0).seconds("w", "e") == trip_s


def test_a_map_holds_only_what_the_chosen_vehicle_type_may_use(saved):
    both = ("tug", "cart")
    nodes = [node("a", 0, types=both), node("b", 5, types=both), node("c", 9)]
    path = saved(layout("l", nodes, [edge("a", "b", both), edge("b", "a"), edge("b", "c", both)]))
    assert "(cart, tug)" in refusal(path)
    assert "did you mean 'cart'" in refusal(path, "--vehicle-type", "kart")
    cart = imported_map(path, "--vehicle-type", "cart")
    assert (list(cart.index), cart.router(1.0).seconds("b", "a")) == (["a", "b"], inf)
    assert imported_map(path, "--vehicle-type", "tug").router(1.0).seconds("a", "c") == 9


def test_a_curved_edge_is_as_long_as_its_curve(saved):
    corners = [(10, 0, 1), (10, 10, sqrt(0.5)), (0, 10, 1), (-10, 10, sqrt(0.5)), (-10, 0, 1)]
    half_circle = {
        "degree": 2,
        "knotVector": [0, 0, 0, 0.5, 0.5, 1, 1, 1],
        "controlPoints": [{"x": x, "y": y, "weight": weight} for x, y, weight in corners],
    }
    nodes = [node("a", 10), node("b", -10)]
    site_map = imported_map(saved(layout("l", nodes, [edge("a", "b", trajectory=half_circle)])))
    assert site_map.router(1.0).seconds("a", "b") == pytest.approx(10 * pi, abs=0.01)


def test_a_load_restriction_is_not_dropped_in_silence(saved):
    edges = both_ways("a", "b", loadRestriction={"loaded": False, "unloaded": True})
    result = auctioneer("import-map", saved(GROUND | {"edges": edges}))
    assert "load restrictions are not kept" in result.stderr


LOOSE_CURVE = {"knotVector": [0, 1], "controlPoints": [{"x": 0, "y": 0}, {"x": 1, "y": 0}]}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edges": [edge("a", "bb")]}, "edge 'a>bb': unknown node 'bb'; did you mean 'b'?"),
        ({"nodes": [node("a", 0), node("a", 1)]}, "two nodes have the nodeId 'a'"),
        ({"nodes": [{"nodeId": "a"}]}, "missing required field `nodePosition`"),
        ({"nodes": [node("a", float("nan"))]}, "nodes[0].nodePosition.x"),
        ({"nodes": [node("\ud800", 0)]}, "not valid JSON"),
        ({"stations": [{"stationId": "s", "interactionNodeIds": ["z"]}]}, "station 's': unknown"),
        ({"edges": [edge("a", "b", trajectory=LOOSE_CURVE)]}, "it has 2 and 2"),
        ({"edges": [], "stations": []}, "no lane or edge"),
    ],
)
def test_a_bad_layout_is_refused_with_the_file_and_the_cause(saved, change, cause):
    message = refusal(saved(GROUND | change))
    assert "plant.lif" in message
    assert cause in message


def test_a_file_cut_short_is_refused_with_the_line(saved):
    path = saved(GROUND)
    path.write_text("\n".join(path.read_text().splitlines()[:12]))
    assert "line 12" in refusal(path)
