"""Drivers written to the first release's manual, under today's agent."""

import json
import shutil
import threading
from http.server import ThreadingHTTPServer
from pathlib import Path

import pytest

from auctioneer.core.events import Cancel, Drain, Settle
from common.model.layout import Layout, Place
from common.model.robot import Robot
from common.model.site import Site
from common.model.site_map import SiteMap
from tests.support.bare_auctioneer import BareAuctioneer
from tests.support.cart import Cart

HERE = Path(__file__).parent
PLACES = (Place("dock", 0, 0), Place("ward", 10, 0, floor="2"), Place("lab", 20, 0))
SITE = Site(
    map=SiteMap(Layout(PLACES)), robots={"r1": Robot(id="r1", place="dock", battery_wh=200)}
)


@pytest.fixture
def auctioneer(tmp_path):
    with BareAuctioneer(SITE, tmp_path, speed=100) as auctioneer:
        yield auctioneer


@pytest.fixture
def cart(tmp_path):
    shutil.copy(HERE.parent / "robot_agent" / "process" / "whole_mission_cart.py", tmp_path)
    shutil.copy(HERE / "namesake_cart.py", tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), Cart) as cart:
        cart.place, cart.modules, cart.verbs, cart.halt = "dock", ["tray"], [], threading.Event()
        threading.Thread(target=cart.serve_forever, args=[0.02]).start()
        (tmp_path / "cart.toml").write_text(f'url = "http://127.0.0.1:{cart.server_port}"')
        yield cart
        cart.halt.set()
        cart.shutdown()


def join(auctioneer, driver):
    return auctioneer.join(
        "r1", "--driver", driver, "--driver-config", "cart.toml", "--state", "r1"
    )


def restart_in_mid_mission(auctioneer, cart, agent, driver):
    cart.verbs.clear()
    mission = auctioneer.submit("long", cart.place, "lab")
    auctioneer.until(lambda: cart.verbs[-2:] == ["load", "drive"])
    agent.stop()
    return mission, join(auctioneer, driver)


def test_the_example_has_no_resume_so_a_restart_asks_an_operator(auctioneer, cart):
    driver = "whole_mission_cart:CartDriver"
    mission, _ = restart_in_mid_mission(auctioneer, cart, join(auctioneer, driver), driver)
    auctioneer.until(lambda: mission.status == "interrupted")
    assert (mission.custody, cart.verbs.count("load")) == ("unknown", 1)


def test_every_name_on_the_page_works_and_a_drivers_own_are_left_alone(auctioneer, cart, tmp_path):
    def noted(call):
        return json.loads((tmp_path / f"{call}.json").read_text())

    driver = "namesake_cart:NamesakeCart"
    agent = join(auctioneer, driver)
    round_ = auctioneer.submit("round", "ward", "ward", stops=("dock",), capability="tray")
    auctioneer.until(lambda: round_.status == "done")
    assert cart.verbs == ["status", "drive", "load", "drive", "drive", "unload"]
    ward = [10, 0, "2", False]
    assert noted("open") == {"robot": ["r1", "r1", 100], "ward": ward, "route": ["dock", "ward"]}
    assert noted("carry_out")["mission"] == ["round", "ward", ["dock"], "ward", None, "tray", 0]
    assert noted("carry_out")["step"][1:] == ["ward", 100, False]

    mission, agent = restart_in_mid_mission(auctioneer, cart, agent, driver)
    auctioneer.until(lambda: mission.status == "done")
    assert cart.verbs == ["load", "drive", "status", "unload"]
    assert noted("resume")["step"] == noted("carry_out")["step"][0]

    cart.verbs.clear()
    cancelled = auctioneer.submit("cancelled", "ward", "lab")
    auctioneer.until(lambda: cart.verbs[-2:] == ["load", "drive"])
    auctioneer.core.handle(Cancel("cancelled"), auctioneer.now)
    auctioneer.until(lambda: cancelled.grant is None)
    assert (cancelled.status, cancelled.carrier) == ("cancelled", "r1")
    for order in (Settle("cancelled", "cancel"), Drain("r1"), Drain("r1", drained=False)):
        auctioneer.core.handle(order, auctioneer.now)
    later = auctioneer.submit("later", "ward")
    auctioneer.until(lambda: later.status == "done")
    agent.terminate()
    assert (auctioneer.exit_status(agent), noted("close")) == (0, {})
    assert not (tmp_path / "misused").exists()
