import os
import subprocess
import sys

import pytest

from auctioneer.analysis.replay.policies import POLICIES
from tests.support.cases import CASES, audit
from tests.support.ward import auctioneer, json_of

SITE, TRACE = CASES / "hospital-4/site.toml", CASES / "hospital-4/peak-1.csv"
EVENTS = """at,event,robot,mission,seconds
300,leave,r01,,
500,fail,r02,,
900,join,r01,,
1500,join,r02,,
1600,delay,r03,,240
1700,cancel,,m0025,
"""


@pytest.fixture
def arguments(tmp_path):
    (tmp_path / "events.csv").write_text(EVENTS)
    return ["replay", TRACE, "--site", SITE, "--events", tmp_path / "events.csv"]


@pytest.mark.parametrize("policy", POLICIES)
def test_every_policy_passes_the_outside_audit(policy, arguments, tmp_path, shared_cases):
    assert json_of(*arguments, "--out", tmp_path, "--policy", policy)["done"] >= 28
    audit(shared_cases, SITE, TRACE, tmp_path, tmp_path / "events.csv")


@pytest.mark.parametrize("policy", ["auction", "central"])
def test_two_processes_write_the_same_files(policy, arguments, tmp_path):
    def files(salt):
        options = ["--out", tmp_path / salt, "--policy", policy, "--noise", "0.1"]
        command = [sys.executable, "-m", "auctioneer", *arguments, *options]
        subprocess.run(
            command, env=os.environ | {"PYTHONHASHSEED": salt}, check=True, capture_output=True
        )
        return {file.name: file.read_bytes() for file in (tmp_path / salt).iterdir()}

    assert files("1") == files("2")


def test_the_worked_example_scores_as_stated():
    folder = CASES / "worked-example"
    files = ["--missions", folder / "missions.csv", "--site", folder / "site.toml"]
    summary = json_of("score", folder / "schedule.csv", *files, "--now", 1500)
    assert (summary["total_cost"], summary["step_reward"]) == (118.75, 21.25)


def test_every_command_has_help():
    listed = auctioneer("--help").stdout.partition("Commands:")[2].strip().splitlines()
    assert len(listed) > 25
    assert all(auctioneer(line.split()[0], "--help").exit_code == 0 for line in listed)
