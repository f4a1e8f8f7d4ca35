import json
from math import inf

import pytest

from tests.support.imported_maps import imported_map, refusal
from tests.support.user_files import save
from tests.support.ward import auctioneer


def node(number, x, **properties):
    geometry = {"type": "Point", "coordinates": [x, 0]}
    return {"properties": {"id": number, **properties}, "geometry": geometry}


def edge(start, end, **properties):
    geometry = {"type": "MultiLineString"}
    return {"properties": {"startid": start, "endid": end, **properties}, "geometry": geometry}


def graph(folder, *features):
    return save(folder, json.dumps({"type": "FeatureCollection", "features": features}), "map")


def test_edges_are_directed_and_keep_doors_and_speed_limits(tmp_path):
    door = {"operations": {"first": {"type": "open_door"}}}
    path = graph(
        tmp_path,
        edge(0, 1, metadata={"abs_speed_limit": 0.5, "speed_limit": 80}),
        node(0, 0, metadata={"name": "dock", "class": "charger"}),
        node(1, 10),
        node(2, 14),
        edge(1, 0),
        edge(1, 2, **door),
    )
    site_map = imported_map(path)
    seconds = site_map.router(1.0).seconds
    assert (seconds("dock", "2"), seconds("1", "dock"), seconds("2", "1")) == (29, 10, inf)
    assert site_map.place("dock").charger
    assert "not used: speed_limit (1)" in auctioneer("import-map", path).stderr


def test_an_edge_between_frames_is_a_shared_lift(tmp_path):
    site_map = imported_map(
        graph(tmp_path, node(0, 0, frame="1"), node(1, 0, frame="2"), edge(0, 1))
    )
    assert (site_map.router(1.0).seconds("0", "1"), site_map.layout.shared) == (35, {"lift-0": 1})


@pytest.mark.parametrize(
    ("feature", "cause"),
    [
        (edge(0, 7), "endid: unknown node '7'"),
        (edge(None, 0), "startid: is missing"),
        (node(0, 1), "an id of its own"),
        (node(1, "far"), "not a Nav2 route graph"),
    ],
)
def test_a_bad_graph_is_refused_with_the_cause(tmp_path, feature, cause):
    assert cause in refusal(graph(tmp_path, node(0, 0), feature))
