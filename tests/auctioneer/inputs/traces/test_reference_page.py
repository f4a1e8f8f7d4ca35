"""docs/files.md keeps up with what the readers take."""

import re
from pathlib import Path

import pytest
from msgspec.structs import fields

from auctioneer.inputs.traces.options import TraceOptions, load_mapping
from common.files.distance_entries import DistanceFile
from common.files.robot_entries import RobotEntry
from common.model.layout import Link, Place
from common.model.site import AuctionSettings, Family, Objective
from tests.support.user_files import save, site_from

PAGE = (Path(__file__).parents[4] / "docs" / "files.md").read_text(encoding="utf-8")


def test_the_examples_load(tmp_path):
    site, distances, mapping = re.findall(r"```toml\n(.*?)```", PAGE, re.S)
    assert list(site_from(tmp_path, site).robots) == ["r01"]
    save(tmp_path, "start_id,end_id,time\na,b,7", "routes.csv")
    assert site_from(tmp_path, distances).map.router(1.0).seconds("b", "a") == 7
    assert load_mapping(save(tmp_path, mapping, "mapping.toml")).notice_s == 1800


@pytest.mark.parametrize(
    "section",
    [Objective, AuctionSettings, Place, Link, Family, RobotEntry, DistanceFile, TraceOptions],
)
def test_every_key_is_described(section):
    keys = {field.encode_name for field in fields(section)}
    assert keys <= set(re.findall(r"\w+", PAGE))
