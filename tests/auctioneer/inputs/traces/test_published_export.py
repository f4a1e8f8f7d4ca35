"""The competition's files as published, with nothing but a mapping and a site file."""

import csv
import json

from click.testing import CliRunner

from auctioneer.cli.main import main
from auctioneer.inputs.traces.missions import read_trace
from auctioneer.inputs.traces.options import load_mapping
from tests.support.user_files import save, site_from

MAPPING = """\
[columns]
id = "order_id"
requested = "creation_time"
earliest_start = "creation_time"
due = "committed_completion_time"
origin = "pickup_id"
destination = "delivery_id"
service_s = ["load_time", "unload_time"]
[constants]
c1 = 0
c2 = 0
d2 = 0
"""


def test_raw_orders_and_routes_replay_unedited(tmp_path, shared_cases):
    routes = shared_cases / "public" / "factory" / "raw-routes.csv"
    orders = routes.with_name("raw-orders-300.csv")
    with routes.open(newline="") as file:
        route = next(csv.DictReader(file))
    home = route["start_factory_id"]
    site = site_from(
        tmp_path,
        f"[map.distances]\nfile = '{routes}'\nfrom = 'start_factory_id'\nto = 'end_factory_id'\n"
        "value = 'time'\nunit = 's'\n"
        + "".join(f"[[robots]]\nid = 'v{n}'\nplace = '{home}'\n" for n in range(20)),
    )
    assert site.map.router(1.0).seconds(home, route["end_factory_id"]) == float(route["time"])
    mapping = save(tmp_path, MAPPING, "mapping.toml")
    missions = read_trace(orders, site, load_mapping(mapping)).missions
    assert {mission.due - mission.requested for mission in missions} == {4 * 3600}
    assert (missions[0].id, missions[0].requested, missions[0].service_s) == ("0000310001", 31, 480)

    files = ["--site", tmp_path / "site.toml", "--mapping", mapping, "--out", tmp_path / "out"]
    result = CliRunner().invoke(main, map(str, ["replay", orders, *files, "--policy", "plain"]))
    assert result.exit_code == 0, result.output
    assert json.loads((tmp_path / "out" / "summary.json").read_text())["done"] == 300
