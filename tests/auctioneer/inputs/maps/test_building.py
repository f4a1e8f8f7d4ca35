from math import inf

import pytest

from tests.support.imported_maps import imported_map, refusal
from tests.support.user_files import save

# L1 has 10 pixels to a metre. L2 is drawn at twice that, and turned by a quarter.
BUILDING = """\
levels:
  L1:
    elevation: 0
    vertices:
      - [0, 0, 0, store, {is_charger: [4, true]}]
      - [200, 0, 0, ""]
      - [100, -10, 0, ""]
      - [100, 10, 0, ""]
    measurements: [[0, 1, {distance: [3, 20]}]]
    fiducials: [[0, 0, a], [200, 0, b]]
    doors: [[2, 3, {name: [1, gate]}]]
    lanes:
      - [0, 1, {bidirectional: [4, true], graph_idx: [2, 0]}]
      - [2, 3, {bidirectional: [4, true], graph_idx: [2, 1]}]
  L2:
    elevation: 4
    vertices: [[50, 400, 0, ""], [50, 100, 0, ward]]
    fiducials: [[50, 0, a], [50, 400, b]]
    doors:
    lanes: [[0, 1, {bidirectional: [4, false], graph_idx: [2, 0], speed_limit: [3, 0.5]}]]
lifts:
  main: {x: 205, y: 0, yaw: 1.57, width: 2, depth: 2, level_doors: {L1: [d], L2: [d]}}
"""
YARD = """\
coordinate_system: wgs84
levels:
  L1:
    vertices: [[10, 60, 0, a], [10.001, 60, 0, east], [10, 60.001, 0, north]]
    lanes: [[0, 1, {}], [0, 2, {}]]
"""


def test_pixels_become_metres_with_doors_and_lifts_found_by_position(tmp_path):
    site_map = imported_map(save(tmp_path, BUILDING, "map"))
    seconds = site_map.router(1.0).seconds
    assert seconds("store", "ward") == pytest.approx(20 + 5 + 35 + 15 / 0.5)
    assert seconds("ward", "store") == inf
    assert site_map.layout.shared == {"main": 1}
    assert [place.name for place in site_map.chargers] == ["store"]


def test_another_graph_can_be_chosen(tmp_path):
    path = save(tmp_path, BUILDING, "map")
    assert imported_map(path, "--graph", 1).router(1.0).seconds("L1-0", "L1-1") == 2
    assert "has lanes in 0, 1 only" in refusal(path, "--graph", 2)


def test_degrees_become_metres(tmp_path):
    seconds = imported_map(save(tmp_path, YARD, "map")).router(1.0).seconds
    assert (seconds("a", "east"), seconds("a", "north")) == pytest.approx((55.80, 111.41), abs=0.01)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (YARD.replace("wgs84", "web_mercator"), "coordinate system 'web_mercator'"),
        (YARD.replace("60.001", "600"), "no longitude, latitude"),
        (BUILDING.replace("measurements", "other"), "nothing gives its scale"),
        (BUILDING.replace("[[0, 1, {distance", "[[0, 0, {distance"), "nothing gives its scale"),
        (BUILDING.replace("[[2, 3,", "[[2, 9,"), "[2, 9] names a vertex that is not there"),
        (BUILDING + "reference_level_name: L9\n", "unknown level 'L9'"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_bad_building_is_refused_with_the_cause(tmp_path, text, cause):
    assert cause in refusal(save(tmp_path, text, "map"))
