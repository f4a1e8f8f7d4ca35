"""Demand whose fleet size is known: three 100 s missions at once in one place, 30 s to spare."""

import json

from click.testing import CliRunner

from auctioneer.cli.main import main

SITE = """
name = "Ward"
[map]
places = [{ name = "ward", x = 0, y = 0 }]
[priorities]
routine = 1
urgent = 5
[families.visit]
service_s = 100
end_slack_s = 30
[[robots]]
id = "r1"
place = "ward"
"""
TRACE = """\
id,requested,family,priority,origin,actual_start,actual_end
m1,0,visit,routine,ward,0,100
m2,0,visit,routine,ward,300,400
m3,0,visit,urgent,ward,,120
"""


def write_ward(folder):
    """Returns the arguments that name its files."""
    (folder / "one.toml").write_text(SITE)
    (folder / "trace.csv").write_text(TRACE)
    return [str(folder / "trace.csv"), "--site", str(folder / "one.toml")]


def auctioneer(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def json_of(*arguments):
    result = auctioneer(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)
