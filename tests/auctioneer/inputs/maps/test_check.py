import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctioneer.inputs.maps.graph import reachable, strong_components
from tests.support.ward import auctioneer

SITE = """
[map]
places = [
  { name = "dock", x = 0, y = 0, charger = true },
  { name = "hall", x = 100, y = 0 },
  { name = "ward", x = 200, y = 0 },
  { name = "lab", x = 100, y = 50 },
]
links = [
  { from = "dock", to = "hall" },
  { from = "hall", to = "ward" },
  { from = "hall", to = "lab" },
]
[families.linen]
capability = "trolley"
service_s = 60
[[robots]]
id = "r1"
place = "ward"
capabilities = ["trolley"]
battery_wh = 100
charge_wh = 50
reserve_wh = 10
charge_w = 500
power_w = { empty = 360, loaded = 360 }
"""


@pytest.fixture
def checked(tmp_path):
    def check(text, *options):
        (tmp_path / "site.toml").write_text(text)
        return auctioneer("check", tmp_path / "site.toml", *options)

    return check


def findings(result):
    printed = json.loads(result.stdout)
    assert result.exit_code == (0 if printed["ok"] else 1)
    return {(each["kind"], each["name"]): each["problem"] for each in printed["findings"]}


def test_a_sound_site_is_clean(checked):
    result = checked(SITE)
    assert result.exit_code == 0
    assert result.stdout == "No problems in 4 places, 1 charger, 1 family, 1 robot.\n"


@pytest.mark.parametrize(
    ("old", "new", "subject", "cause"),
    [
        ('{ from = "hall", to = "lab" },', "", ("place", "lab"), "cannot be reached from 'ward'"),
        ('"hall", to = "lab"', '"lab", to = "hall", one_way = true', ("place", "lab"), "cannot be"),
        ('to = "lab"', 'to = "lab", one_way = true', ("place", "lab"), "dead end"),
        ('= "trolley"', '= "troley"', ("family", "linen"), "did you mean 'trolley'?"),
        ("service_s = 60", "service_s = 901", ("family", "linen"), "more than a battery"),
        (", charger = true", "", ("robot", "r1"), "no place has charger"),
        ("charge_wh = 50", "charge_wh = 29", ("robot", "r1"), "takes 20.0 Wh"),
    ],
)
def test_each_fault_gives_its_one_finding(checked, old, new, subject, cause):
    found = findings(checked(SITE.replace(old, new), "--json"))
    assert list(found) == [subject]
    assert cause in found[subject]


def test_a_one_way_lane_away_from_the_charger_strands_the_robot(checked):
    result = checked(SITE.replace('to = "hall" }', 'to = "hall", one_way = true }'))
    assert result.exit_code == 1
    assert "robot 'r1': cannot reach a charger: no way leads to one from 'ward'" in result.stdout
    assert "place 'dock': cannot be reached" in result.stdout


def test_the_larger_part_is_what_cannot_be_reached_when_the_robots_are_outside_it(checked):
    found = findings(checked(SITE.replace('{ from = "hall", to = "ward" },', ""), "--json"))
    assert [name for _, name in found] == ["dock", "hall", "lab", "r1"]


def test_a_map_with_no_robots_yet_is_clean_until_it_has_families(checked):
    result = checked(SITE.split("[families")[0])
    assert (result.exit_code, "lists no robots" in result.stderr) == (0, True)
    assert list(findings(checked(SITE.split("[[robots")[0], "--json"))) == [("family", "linen")]


def test_a_gap_in_a_table_of_distances_is_found(checked, tmp_path):
    (tmp_path / "far.csv").write_text(",a,b,c\na,0,1,inf\nb,1,0,1\nc,1,1,0\n")
    found = findings(checked('[map]\ndistances = "far.csv"\n', "--json"))
    assert found == {("place", "a"): "has no distance to 'c'"}


def test_a_long_list_is_cut_short_for_people_and_whole_in_json(checked):
    places = ", ".join(f'{{ name = "p{n}", x = {n}, y = 0 }}' for n in range(3000))
    links = ", ".join(f'{{ from = "p{n}", to = "p{n + 1}" }}' for n in range(1999))
    text = f"[map]\nplaces = [{places}]\nlinks = [{links}]\n"
    assert "and 975 more" in checked(text).stdout
    assert len(findings(checked(text, "--json"))) == 1000


def test_a_file_that_is_not_valid_exits_with_2(checked):
    assert checked(SITE.replace("charge_w =", "charge_watts =")).exit_code == 2


@given(st.dictionaries(st.sampled_from("abcdefg"), st.lists(st.sampled_from("abcdefg"))))
def test_strong_components_are_the_places_that_reach_each_other(graph):
    expected = {
        frozenset(other for other in reachable(graph, [one]) if one in reachable(graph, [other]))
        for one in reachable(graph, ["a"])
    }
    assert {frozenset(part) for part in strong_components(graph, ["a"])} == expected


def test_a_family_whose_only_robot_is_shut_in_is_found(checked):
    site = SITE.replace('to = "lab"', 'to = "lab", one_way = true')
    site = (
        site.replace('place = "ward"', 'place = "lab"') + '[[robots]]\nid = "r2"\nplace = "hall"\n'
    )
    assert "no way out of 'lab'" in findings(checked(site, "--json"))["family", "linen"]


def test_a_family_that_no_robot_has_room_for(checked):
    heavy = SITE.replace("service_s = 60", "load = 3")
    assert "no robot has room" in findings(checked(heavy, "--json"))["family", "linen"]
    assert not findings(checked(f"{heavy}capacity = 3", "--json"))
