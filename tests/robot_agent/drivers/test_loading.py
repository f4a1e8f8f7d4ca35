import sys

import pytest

from common.errors import InputError
from robot_agent.drivers.loading import find_driver
from robot_agent.drivers.simulated import SimulatedDriver


@pytest.fixture(autouse=True)
def own_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])


def test_an_installed_package_names_its_driver_by_entry_point(tmp_path, monkeypatch):
    record = tmp_path / "trolley-1.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: trolley\nVersion: 1\n")
    (record / "entry_points.txt").write_text(
        "[mission_auction.drivers]\ntrolley = robot_agent.drivers.simulated:SimulatedDriver\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert find_driver("trolley") is SimulatedDriver


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("vda505", "did you mean 'vda5050'"),
        ("no_such_module:Cart", "No module named 'no_such_module'"),
        ("robot_agent.drivers.simulated:Cart", "no attribute 'Cart'"),
        ("pathlib:Path", "must be a subclass"),
        ("robot_agent.drivers.interface:Driver", "must define act and drive"),
        ("unfinished:Cart", "SyntaxError"),
    ],
)
def test_a_driver_that_cannot_be_used_is_refused_with_the_cause(tmp_path, name, complaint):
    (tmp_path / "unfinished.py").write_text("class Cart(")
    with pytest.raises(InputError, match=complaint):
        find_driver(name)
