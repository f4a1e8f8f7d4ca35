"""The manual's example driver, and the one that it first had, under a real agent."""

import re
import threading
from http.server import ThreadingHTTPServer
from pathlib import Path

import pytest

from auctioneer.core.events import Cancel, Settle
from tests.support.cart import Cart

MANUAL = Path(__file__).resolve().parents[3] / "docs" / "drivers.md"
SOURCES = {
    "legs": re.search(r"```python\n(.*?)```", MANUAL.read_text(), re.S)[1],
    "whole missions": Path(__file__).with_name("whole_mission_cart.py").read_text(),
}


@pytest.fixture(params=SOURCES)
def cart(auctioneer, tmp_path, request):
    with ThreadingHTTPServer(("127.0.0.1", 0), Cart) as cart:
        cart.place, cart.modules, cart.verbs, cart.halt = "dock", ["tray"], [], threading.Event()
        threading.Thread(target=cart.serve_forever, args=[0.02]).start()
        (tmp_path / "cart.py").write_text(SOURCES[request.param])
        cart.custody = {"legs": "robot", "whole missions": "unknown"}[request.param]
        (tmp_path / "cart.toml").write_text(f'url = "http://127.0.0.1:{cart.server_port}"')
        try:
            auctioneer.join("r1", "--driver", "cart:CartDriver", "--driver-config", "cart.toml")
            yield cart
        finally:
            cart.halt.set()
            cart.shutdown()


def test_it_delivers_and_takes_new_work_once_a_module_is_fitted(auctioneer, cart):
    mopping = auctioneer.submit("mopping", "dock", capability="mop")
    auctioneer.until(lambda: "lacks the capability 'mop'" in mopping.reason)
    cart.modules = ["tray", "mop"]
    delivery = auctioneer.submit("delivery", "dock", "ward", capability="tray")
    auctioneer.until(lambda: delivery.status == mopping.status == "done")
    assert cart.verbs[:4] == ["status", "load", "drive", "unload"]


def test_bids_and_heartbeats_go_on_while_it_blocks_and_after_it_raises(auctioneer, cart):
    stuck = auctioneer.submit("stuck", "dock", "lab")
    auctioneer.until(lambda: "drive" in cart.verbs)
    heard = len(auctioneer.heard)
    cursed = auctioneer.submit("cursed", "dock")
    auctioneer.until(lambda: cursed.status == "assigned")
    auctioneer.until(lambda: any(getattr(m, "clock", None) for m in auctioneer.heard[heard:]))
    assert stuck.status == "running"
    auctioneer.core.handle(Cancel("stuck"), auctioneer.now)
    auctioneer.until(lambda: stuck.custody == cart.custody and "halt" in cart.verbs)
    auctioneer.core.handle(Settle("stuck", "cancel"), auctioneer.now)
    auctioneer.until(lambda: cursed.status == "interrupted")
    assert "its driver raised HTTPError" in cursed.reason
    later = auctioneer.submit("later", "ward")
    auctioneer.until(lambda: later.status == "done")
