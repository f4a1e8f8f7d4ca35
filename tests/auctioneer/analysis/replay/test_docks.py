"""Chargers that hold one robot each."""

import pytest

from auctioneer.analysis.replay.fleet import replay
from common.model.layout import Layout, Place
from common.model.robot import Power
from common.model.site import Site
from common.model.site_map import SiteMap
from tests.support.corridor import mission, robot


def docked(robots, docks, charge_w=100.0):
    places = [Place(f"d{n}", 3.0 * n, 0.0, charger=True, charger_capacity=1) for n in range(docks)]
    battery = {"battery_wh": 100.0, "charge_wh": 30.0, "reserve_wh": 20.0, "charge_w": charge_w}
    power = Power(standby=15, waiting=25, empty=90, loaded=120)
    fleet = {f"r{n}": robot(f"r{n}", power_w=power, **battery) for n in range(robots)}
    return Site(map=SiteMap(Layout((*places, Place("a", -50.0, 0.0)))), robots=fleet)


@pytest.mark.parametrize("size", [3, 12])
@pytest.mark.parametrize("notice_s", [0, 2400])
def test_robots_spread_over_a_row_of_docks(size, notice_s):
    site, dates = docked(size, size), {"requested": 2400 - notice_s, "earliest_start": 2400}
    missions = [mission(site, f"m{n}", "a", service_s=1200, **dates) for n in range(size)]
    run = replay(site, missions, dated=False)
    assert len({stay.place for stay in run.charges}) == size
    assert max(outcome.start for outcome in run.outcomes) < 2500
    assert min(run.lowest_charge_wh.values()) >= 20


def test_a_replay_ends_even_where_the_chargers_cannot_keep_up_with_standby():
    site = docked(3, 1, charge_w=25.0)
    (outcome,) = replay(
        site, [mission(site, "m1", "a", requested=9000, service_s=1800)], dated=False
    ).outcomes
    assert outcome.status == "done" or "charge" in outcome.reason
