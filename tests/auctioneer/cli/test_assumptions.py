"""What an answer rests on is shown, and its advice works."""

import csv
import json
import re

import pytest

from tests.support.user_files import save
from tests.support.ward import auctioneer, json_of

MAP = '[map]\nplaces = [{name="store",x=0,y=0},{name="ward",x=600,y=0}]\n'
ROBOT = '[[robots]]\nid = "r1"\nplace = "store"\n'
FAMILY = "[families.meal]\nend_slack_s = 120\n"
HEADER = "id,origin,destination,family,"


def files(folder, trace, site=MAP + FAMILY + ROBOT):
    return save(folder, trace), "--site", save(folder, site, "site.toml"), "--out", folder / "out"


def schedule(folder):
    return list(csv.DictReader((folder / "out" / "schedule.csv").read_text().splitlines()))


@pytest.mark.parametrize(
    ("command", "stem", "page"),
    [("replay", "summary", "report"), ("compare", "compare", "compare"), ("size", "size", "size")],
)
def test_the_terminal_the_page_and_the_json_list_the_same(tmp_path, command, stem, page):
    save(tmp_path, "from,to,seconds\nstore,hall,0\nhall,ward,50", "times.csv")
    site = '[map]\ndistances = "times.csv"\n' + FAMILY + ROBOT + "speed_empty = 3"
    trace = HEADER + "requested,<b>\nm1,store,ward,meal,480,x\nm2,hall,ward,meal,495,x"
    options = ["--policy", "plain", *["--jobs", "1"] * (command != "replay")]
    told = auctioneer(command, *files(tmp_path, trace, site), *options).stderr
    listed = json.loads((tmp_path / "out" / f"{stem}.json").read_text())["assumptions"]
    html = (tmp_path / "out" / f"{page}.html").read_text("utf-8")
    assert [told.count(assumption) for assumption in listed] == [1] * len(listed)
    for words in ("span 15 s", "--time-unit", "nominal_speed", "1 of 2 missions", "0 between"):
        assert words in " ".join(listed)
        assert words in html
    assert "&lt;b&gt;" in html


def test_nominal_speed_moves_derived_due_dates(tmp_path):
    trace, slow = (
        HEADER + "requested\nm1,store,ward,meal,0",
        MAP + FAMILY + ROBOT + "speed_empty=0.5",
    )
    assert json_of("replay", *files(tmp_path, trace, slow))["on_time_share"] == 0
    matched = files(tmp_path, trace, f"nominal_speed = 0.5\n{slow}")
    assert json_of("replay", *matched)["on_time_share"] == 1


def test_a_capability_that_no_robot_has_is_named(tmp_path):
    site = f'{MAP}{FAMILY}capability = "Cart"\n{ROBOT}capabilities = ["cart"]'
    told = auctioneer("replay", *files(tmp_path, HEADER + "\nm1,store,ward,meal", site)).stderr
    assert "no robot can do 1 mission: unknown capability 'Cart'; did you mean 'cart'?" in told


def sizing(folder, trace, *options, site=MAP + FAMILY + ROBOT):
    return json_of("size", *files(folder, trace, site), "--runs", 0, "--jobs", 1, *options)


@pytest.mark.parametrize(
    ("times", "options"),
    [
        ("due\nm,store,ward,meal,09:00", ["--notice", "4min"]),
        ("requested,due\nm,store,ward,meal,0,90", []),
    ],
)
def test_the_option_that_size_advises_makes_the_level_possible(tmp_path, times, options):
    first = sizing(tmp_path, HEADER + times, *options)
    advised = re.search(r"use (--\w+) (\w+)", first["obstacles"][0]).groups()
    assert (first["robots"], sizing(tmp_path, HEADER + times, *advised)["robots"]) == (None, 1)


@pytest.mark.parametrize(
    ("times", "robot", "setting"),
    [
        ("requested\nm,store,ward,meal,0", "speed_empty = 0.5", "8 min 00 s too soon.*end_slack_s"),
        ("due\nm,store,ward,meal,9000", "speed_empty = 0.5", "8 min 00 s too late.*early_s"),
        ("requested\nm,store,ward,meal,03:00", 'shifts = "8-16"', "widen shifts"),
    ],
)
def test_size_names_the_setting_that_binds(tmp_path, times, robot, setting):
    [obstacle] = sizing(tmp_path, HEADER + times, site=MAP + FAMILY + ROBOT + robot)["obstacles"]
    assert re.search(setting, obstacle)


LOG = (
    "id;origin;destination;requested;Retour;Men;State\n"
    "m1;store;ward;08h00;non;1;ok\nm2;store;ward;09h00;oui;2;ok\nm3;nowhere;;never;;;VOID"
)
READ = ("--column", "back=Retour", "--column", "carriers=Men", "--leave-out", "State=void")


def test_a_trip_back_for_two_with_one_robot(tmp_path):
    json_of("replay", *files(tmp_path, LOG), *READ)
    assert [(row["id"], row["start"], row["reason"][:16]) for row in schedule(tmp_path)] == [
        ("m1", "28800", ""),
        ("m2", "32400", ""),
        ("m2+2", "", "needs 2 carriers"),
    ]
    assert sizing(tmp_path, LOG, *READ, "--tolerance", "2h")["robots"] == 2


def test_two_carriers_are_two_robots_and_their_gap_is_told(tmp_path):
    summary = json_of("replay", *files(tmp_path, LOG, MAP + ROBOT + "count = 2"), *READ)
    assert {row["robot"] for row in schedule(tmp_path)[1:]} == {"r1-1", "r1-2"}
    assert "1 had a different robot for each" in summary["assumptions"][-1]


def test_a_column_that_only_shares_a_fields_name_is_ignored(tmp_path):
    summary = json_of("replay", *files(tmp_path, "origin,Carriers,Back\nward,DHL,left"))
    assert summary["done"] == 1
