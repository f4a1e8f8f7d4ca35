"""A real agent between the auction and the peer's vehicle."""

import pytest

from common.model.robot import Power, Robot
from common.model.site import Site
from common.model.site_map import SiteMap
from tests.support.bare_auctioneer import BareAuctioneer


@pytest.fixture
def auctioneer(layout, tmp_path):
    battery = {"battery_wh": 1000, "reserve_wh": 200, "charge_w": 36000}
    power = Power(empty=100, loaded=100)
    robot = Robot(id="r1", place="lab", speed_empty=2, power_w=power, **battery)
    with BareAuctioneer(
        Site(map=SiteMap(layout), robots={"r1": robot}), tmp_path, speed=20
    ) as bare:
        yield bare


@pytest.mark.parametrize("away_until", ["the vehicle drives", "the vehicle is there"])
def test_an_agent_killed_in_mid_order_finishes_it_with_one_pick(
    yard, auctioneer, layout, away_until
):
    yard.vehicle("r1", layout.places[0])
    options = [*yard.driver_options(), "--state", "state"]
    agent = auctioneer.join("r1", *options)
    mission = auctioneer.submit("m1", "hall", "lab")
    auctioneer.until(
        lambda: any(state.get("loads") and state["driving"] for state in yard.tap.on("state"))
    )
    agent.stop()
    if away_until == "the vehicle is there":
        auctioneer.until(lambda: yard.tap.on("state")[-1]["lastNodeId"] == "lab")
    auctioneer.agent("r1", *options)
    auctioneer.until(lambda: mission.status == "done" and yard.tap.finished("drop"))
    assert len(yard.tap.finished("pick")) == len(yard.tap.finished("drop")) == 1
    assert mission.failures == 0


def test_a_vehicle_measured_below_its_reserve_charges_before_it_picks(yard, auctioneer, layout):
    yard.vehicle("r1", layout.places[1], initialBatteryCharge=15, fullBatteryChargeTime=1 / 36)
    mission = auctioneer.submit("m1", "hall", "ward")
    auctioneer.agent("r1", *yard.driver_options())
    auctioneer.until(lambda: mission.status == "done")
    loaded = next(state for state in yard.tap.on("state") if state.get("loads"))
    assert loaded["batteryState"]["batteryCharge"] > 20
    assert mission.failures == 0
