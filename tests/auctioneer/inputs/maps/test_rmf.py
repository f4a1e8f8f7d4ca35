import json
from math import inf

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from common.files.site_file import load_site
from common.model.layout import Passage
from common.model.site_map import SiteMap
from tests.support.imported_maps import imported_map, refusal
from tests.support.ward import auctioneer

WARD = """\
building_name: ward
levels:
  L1:
    vertices:
    - [0, 0, {name: café, is_charger: true}]
    - [10, 0, {name: ''}]
    - [10, 6, {name: 010}]
    - [20, 0, {name: no}]
    lanes:
    - [0, 1, {speed_limit: 0}]
    - [1, 0, {}]
    - [1, 2, {door_name: gate}]
    - [2, 1, {door_name: gate, speed_limit: 0.5}]
    - [1, 3, {}]
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "graph.yaml"
        path.write_bytes(text.encode(encoding))
        return path

    return save


def tower(floors):
    def level(floor):
        vertices = [[0, 0, {"lift": "main"}], [10, 0, {"name": f"ward {floor}"}]]
        return {"vertices": vertices, "lanes": [[0, 1, {}], [1, 0, {}]]}

    return yaml.safe_dump({"levels": {floor: level(floor) for floor in floors}})


def test_lanes_keep_their_direction_door_and_speed_limit(saved):
    site_map = imported_map(saved(WARD), "--door-s", 7)
    seconds = site_map.router(2.0).seconds
    assert seconds("café", "010") == 5 + 3 + 7
    assert seconds("010", "café") == 12 + 7 + 5
    assert (seconds("café", "no"), seconds("no", "café")) == (10, inf)
    assert [place.name for place in site_map.chargers] == ["café"]
    assert [link.one_way for link in site_map.layout.links] == [False, True, True, True]


def test_a_ride_waits_once_and_passes_floors_in_their_natural_order(saved):
    path = saved(tower(["B1", "B2", "G", "L1", "L10", "L2"]))
    seconds = imported_map(path, "--lift-wait-s", 40, "--lift-floor-s", 3).router(1.0).seconds
    rides_s = [seconds("ward B2", f"ward {floor}") for floor in ("B1", "G", "L1", "L2", "L10")]
    assert rides_s == [20 + 40 + 3 * floors for floors in range(1, 6)]


def test_closing_the_links_named_for_a_lift_parts_the_floors(saved):
    layout = imported_map(saved(tower(["L1", "L2", "L3"]))).layout
    lift = [Passage.between(link.start, link.end) for link in layout.links if link.name == "main"]
    seconds = SiteMap(layout, lift).router(1.0).seconds
    assert [seconds("ward L1", end) for end in ("L1-0", "ward L2", "ward L3")] == [10, inf, inf]


def test_a_lift_is_a_shared_way_unless_that_is_left_out(saved):
    path = saved(tower(["L1", "L2"]))
    site_map = imported_map(path, "--lift-capacity", 2)
    assert site_map.layout.shared == {"main": 2}
    assert [place.inside for place in site_map.layout.places] == ["main", None] * 2
    plain = imported_map(path, "--no-shared").layout
    assert (plain.shared, {place.inside for place in plain.places}) == ({}, {None})


def test_mutex_groups_holding_points_and_parking_spots_are_kept(saved):
    options = [{"is_parking_spot": True}, {}, {"is_holding_point": True}, {"mutex": "bay"}]
    vertices = [[10 * n, 0, own] for n, own in enumerate(options)]
    lanes = [[0, 1, {"mutex": "aisle"}], [1, 2, {"mutex": "aisle"}], [2, 3, {"dock_name": "d"}]]
    path = saved(yaml.safe_dump({"levels": {"L": {"vertices": vertices, "lanes": lanes}}}))
    layout = imported_map(path).layout
    assert layout.shared == {"aisle": 1}
    assert [link.name for link in layout.links] == ["aisle", "aisle", None]
    assert [(place.parking, place.inside, place.capacity) for place in layout.places] == [
        (True, None, None),
        (False, "aisle", None),
        (True, None, None),
        (False, None, 1),
    ]
    assert "not used: dock_name (1)" in auctioneer("import-map", path).stderr


def test_a_made_up_name_never_takes_a_given_one(saved):
    path = saved(WARD.replace("name: no", "name: L1-1").replace("010", "café"))
    assert list(imported_map(path).index) == ["café", "L1-1-2", "café-L1-2", "L1-1"]
    assert "'café' names several vertices" in auctioneer("import-map", path).stderr


@settings(max_examples=40)
@given(st.text(min_size=1, max_size=12).map(lambda name: f'<"\\{name}>'))
def test_any_name_stays_valid_toml(tmp_path_factory, name):
    vertices = [[0, 0, {"name": name}], [1, 0, {}]]
    levels = {name: {"vertices": vertices, "lanes": [[0, 1, {"door_name": name}]]}}
    path = tmp_path_factory.getbasetemp() / "names.yaml"
    path.write_text(yaml.safe_dump({"levels": levels}))
    layout = imported_map(path).layout
    assert (layout.places[0].name, layout.places[0].floor, layout.links[0].name) == (name,) * 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_graph_saved_on_windows_reads_the_same(saved, encoding):
    clean = imported_map(saved(WARD)).layout
    assert imported_map(saved(WARD.replace("\n", "\r\n"), encoding)).layout == clean


def test_json_output_is_the_same_map(saved):
    printed = json.loads(auctioneer("import-map", saved(WARD), "--json").stdout)
    assert (printed["links"][0]["from"], printed["links"][0]["to"]) == ("café", "L1-1")
    assert len(printed["places"]) == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (WARD.replace("[1, 3,", "[1, 4,"), "names vertex 4, but the level has 4"),
        (WARD.replace("[1, 3,", "[-1, 3,"), "names vertex -1"),
        (WARD.replace("[20, 0,", "[nan, 0,"), "vertices[3][0]"),
        (WARD.replace("0.5", "-1"), "lanes[3][2].speed_limit"),
        (WARD.replace("true", "perhaps"), "is_charger is 'perhaps'"),
        (WARD.replace("[1, 0, {}]", "[1, 0, {]"), "line 11: not valid YAML"),
        (WARD.split("    lanes")[0], "no lane or edge"),
        ("levels: [1]", "levels: must map"),
        ("name: something else", "neither an Open-RMF"),
        ("a: " + "[" * 100_000, "nest"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_graph_is_refused_with_the_file_and_the_cause(saved, text, cause):
    message = refusal(saved(text))
    assert "graph.yaml" in message
    assert cause in message


@pytest.mark.parametrize("seconds", ["-1", "nan", "inf"])
def test_a_time_that_is_none_is_refused(saved, seconds):
    assert "--door-s" in refusal(saved(WARD), "--door-s", seconds)


def test_every_published_graph_becomes_a_site_with_all_its_lanes(shared_cases, tmp_path):
    graphs = sorted((shared_cases / "public" / "rmf").glob("*.yaml"))
    assert graphs
    for graph in graphs:
        (tmp_path / "site.toml").write_bytes(auctioneer("import-map", graph).stdout_bytes)
        site_map = load_site(tmp_path / "site.toml").map
        levels = yaml.safe_load(graph.read_text())["levels"].values()
        lanes = [
            link
            for link in site_map.layout.links
            if site_map.place(link.start).floor == site_map.place(link.end).floor
        ]
        assert len(site_map.index) == sum(len(level["vertices"]) for level in levels)
        assert sum(2 - lane.one_way for lane in lanes) == sum(len(x["lanes"]) for x in levels)
