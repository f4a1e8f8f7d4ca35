import json

import pytest

from tests.support.ward import auctioneer

SITE = """
[objective]
energy_cost = 0.05
rejection_cost = 1000

[map]
places = [{ name = "here", x = 0, y = 0 }]

[families.task]
penalties = [10, 10, 10, 10]
rewards = [5, 5, 5, 5]

[[robots]]
id = "r1"
place = "here"
energy_budget_wh = 4500
"""
MISSIONS = """\
id,requested,family,origin,service_s,energy_wh,earliest_start,preferred_start,latest_start,due,latest_end
M1,1500,task,here,540,400,1500,1800,2100,2400,3000
M2,1500,task,here,300,200,1500,2100,2400,2520,2880
M3,1500,task,here,480,400,1800,2220,2520,2700,3120
"""
WORKED = ("M1,r1,1500,2040", "M2,r1,2100,2400", "M3,r1,2520,3000")


@pytest.fixture
def score(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.toml").write_text(SITE)
    (tmp_path / "missions.csv").write_text(MISSIONS)

    def run(rows, *options):
        (tmp_path / "schedule.csv").write_text("\n".join(["id,robot,start,end", *rows]))
        inputs = ["schedule.csv", "--missions", "missions.csv", "--site", "site.toml"]
        return auctioneer("score", *inputs, *options)

    return run


def test_the_worked_example(score):
    result = score(WORKED, "--json")
    figures = json.loads(result.stdout)
    assert (figures["total_cost"], figures["step_reward"]) == (118.75, 21.25)
    assert (figures["feasible"], figures["faults"]) == (True, [])
    assert "118.75" in score(WORKED).stdout


@pytest.mark.parametrize(("now", "cost"), [("0", 50), ("1200", 25), ("2400", 0), ("12000", 25)])
def test_the_energy_budget_is_taken_at_now(score, now, cost):
    assert json.loads(score(WORKED, "--json", "--now", now).stdout)["energy_cost"] == cost


def test_a_mission_left_out_costs_its_rejection(score):
    figures = json.loads(score(WORKED[:2], "--json").stdout)
    assert (figures["missions"], figures["done"], figures["total_cost"]) == (3, 2, 1000)


def test_an_impossible_schedule_is_priced_and_its_faults_named(score):
    result = score(["M1,r1,1400,2200", *WORKED[1:]], "--json")
    figures = json.loads(result.stdout)
    assert (result.exit_code, figures["feasible"]) == (0, False)
    assert figures["faults"] == [
        "M1: starts 100 s before its earliest start",
        "M2: overlaps M1 on r1 by 100 s",
    ]
    assert all(fault in result.stderr for fault in figures["faults"])


@pytest.mark.parametrize(
    ("rows", "options", "named"),
    [
        (["M9,r1,1500,2040"], [], "M9"),
        (["M1,r9,1500,2040"], [], "r9"),
        (["M1,,1500,2040"], [], "robot"),
        (["M1,r1,1500,"], [], "end"),
        (["M1,r1,2040,1500"], [], "before the start"),
        ([WORKED[0], WORKED[0]], [], "M1"),
        (WORKED, ["--now", "soon"], "--now"),
        (WORKED, ["--now", "nan"], "--now"),
        (WORKED, ["--now", "2025-03-10T08:00"], "the trace is in seconds"),
    ],
)
def test_bad_input_is_refused(score, rows, options, named):
    result = score(rows, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert named in result.stderr
