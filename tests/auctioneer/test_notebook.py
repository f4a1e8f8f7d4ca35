import subprocess
import sys

import pytest

import auctioneer
from tests.support.ward import json_of, write_ward


@pytest.fixture
def ward(tmp_path):
    arguments = write_ward(tmp_path)
    site = auctioneer.load_site(str(arguments[2]))
    return arguments, site, auctioneer.load_trace(arguments[0], site)


def test_the_functions_give_flat_rows_and_the_commands_json(ward, tmp_path):
    arguments, site, trace = ward
    rows, curve = auctioneer.replay(site, trace), auctioneer.size(site, trace, runs=1)
    assert rows.summary == json_of("replay", *arguments, "--out", tmp_path / "out")
    assert curve.summary == json_of("size", *arguments, "--runs", 1, "--jobs", 1)
    assert sum(row["on_time"] for row in rows) / 3 == pytest.approx(
        rows.summary["on_time_share"], abs=1e-5
    )
    values = [value for row in (*rows, *curve) for value in row.values()]
    assert all(isinstance(value, str | int | float | None) for value in values)


def test_a_mapping_can_be_a_dict(ward):
    arguments, site, _ = ward
    assert len(auctioneer.load_trace(arguments[0], site, {"leave_out": {"id": "m1"}}).missions) == 2


@pytest.mark.parametrize(
    "bad", [{"on_time": 95}, {"noise": float("nan")}, {"policy": "best"}, {"runs": -1}, {"jobs": 0}]
)
def test_bad_arguments_are_named(ward, bad):
    with pytest.raises(auctioneer.InputError, match=next(iter(bad))):
        auctioneer.size(*ward[1:], **bad)


def test_importing_the_package_loads_none_of_the_analysis():
    code = "import sys, auctioneer; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
