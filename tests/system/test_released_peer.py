"""The auction's core, and a scripted agent that sends only what the first release's could."""

from itertools import count

import msgspec
import pytest

from auctioneer.core import events
from auctioneer.core.auctioneer import AuctionCore
from auctioneer.core.records import SavedState
from auctioneer.core.settings import Settings
from common.model.layout import Layout, Place
from common.model.request import MissionRequest, resolve
from common.model.robot import Robot
from common.model.site import Family, Site
from common.model.site_map import SiteMap
from common.wire.messages import LEGS, STOPS, AgentMessage

SITE = Site(
    map=SiteMap(
        Layout((Place("dock", 0, 0, charger=True, charger_capacity=1), Place("ward", 9, 0)))
    ),
    robots={name: Robot(id=name, place="dock") for name in ("r1", "r2")},
    families={
        "linen": Family(service_s=10, drop_s=20, load=0.5, on_cancel="return"),
        "drugs": Family(confirm=("destination",)),
        "beds": Family(load=2),
    },
)
BID = {"type": "bid", "timing": 0, "energy": 0, "effort_s": 0, "start": 0, "end": 1}


class Auction:
    """Its agents bid for everything, and answer each assignment with their status."""

    def __init__(self):
        settings = Settings(site=SITE, epoch="e", trading=False, heartbeats=False)
        self.core = AuctionCore(settings, SavedState(), 0.0)
        self.sequence, self.status, self.told, self.called = count(), {}, {}, []

    def join(self, robot, **hello):
        self.status[robot] = {"place": "dock", "activity": "idle"}
        self.send(robot, "hello", protocol=1, **hello)
        self.settle()

    def send(self, robot, kind, **fields):
        header = {"type": kind, "robot": robot, "session": "s", "sequence": next(self.sequence)}
        known = {"epoch": "e", "version": self.told.get(robot, {}).get("version", 0)}
        message = msgspec.convert(header | known | fields, AgentMessage)
        self.core.handle(events.Received(message, robot.encode()), 0.0)

    def says(self, robot, **changes):
        self.status[robot] |= changes
        self.send(robot, "status", **self.status[robot])
        self.settle()

    def order(self, command):
        self.core.handle(command, 0.0)
        self.settle()

    def submit(self, name, family):
        request = MissionRequest(id=name, family=family, origin="dock", destination="ward")
        self.order(events.Submit(request, resolve(request, SITE, 0.0)))
        return self.core.missions[name]

    def settle(self):
        while sends := self.core.advance(0.0).sends:
            for addresses, message in sends:
                for address in addresses:
                    self.answer(address.decode(), msgspec.to_builtins(message))

    def answer(self, robot, message):
        if message["type"] == "assignment":
            self.told[robot] = message
            self.send(robot, "status", **self.status[robot])
        elif message["type"] == "call":
            self.called += message["missions"]
            answers = [BID] * len(message["missions"])
            self.send(robot, "bids", round=message["round"], answers=answers)


def ticket(mission):
    return {"mission": mission, "token": f"{mission}.1"}


@pytest.fixture
def auction():
    auction = Auction()
    auction.join("r1")
    return auction


@pytest.mark.parametrize(("family", "why"), [("drugs", "confirm"), ("beds", "too large")])
def test_its_bid_for_what_it_cannot_do_is_not_taken(auction, family, why):
    mission = auction.submit("m1", family)
    assert mission.status == "waiting"
    assert why in mission.reason


@pytest.mark.parametrize(("family", "why"), [("drugs", "confirm"), ("beds", "too large")])
def test_it_does_not_inherit_what_it_cannot_do_from_the_agent_before_it(auction, family, why):
    auction.join("r1", features=[STOPS, LEGS])
    mission = auction.submit("m1", family)
    assert mission.status == "assigned"
    auction.join("r1")
    auction.says("r1", asking=ticket("m1"))
    assert (mission.status, auction.told["r1"].get("grant")) == ("waiting", None)
    assert why in mission.reason


def test_it_counts_the_drop_as_service_and_has_one_load_at_a_time(auction):
    first, second = auction.submit("m1", "linen"), auction.submit("m2", "linen")
    shown = [*auction.called, *auction.told["r1"]["missions"]]
    assert [mission["service_s"] for mission in shown] == [30] * 4
    auction.says("r1", asking=ticket("m1"))
    auction.says("r1", running=ticket("m1"), asking=ticket("m2"))
    assert auction.told["r1"]["grant"] == ticket("m1")
    assert (first.custody, second.status) == ("robot", "assigned")


def test_a_load_that_it_cannot_take_back_keeps_it_out_of_work_until_settled(auction):
    carried, queued = auction.submit("m1", "linen"), auction.submit("m2", "linen")
    auction.says("r1", asking=ticket("m1"))
    auction.order(events.Cancel("m1"))
    assert auction.told["r1"]["stop"] == "m1.1"
    report = {"ticket": ticket("m1"), "result": "stopped", "start": 0, "end": 0}
    auction.status["r1"] |= {"asking": None}
    auction.send("r1", "status", **auction.status["r1"], reports=[report])
    auction.settle()
    assert (carried.custody, carried.carrier, queued.status) == ("unknown", "r1", "waiting")
    with pytest.raises(events.Conflict, match="take it back"):
        auction.order(events.Settle("m1", "return"))
    auction.order(events.Settle("m1", "cancel"))
    assert queued.status == "assigned"


def test_in_a_pause_it_is_shown_and_granted_nothing(auction):
    mission = auction.submit("m1", "linen")
    auction.order(events.Pause())
    auction.says("r1", asking=ticket("m1"))
    assert not auction.told["r1"].keys() & {"missions", "grant"}
    auction.order(events.Pause(paused=False))
    assert mission.status == "running"


def test_a_charger_passes_to_a_more_urgent_new_agent_only_once_it_is_unplugged(auction):
    wanted = {"place": "dock", "urgency": 0, "until": 500, "plugged": False}
    auction.says("r1", charger=wanted)
    assert auction.told["r1"]["charger"] == "dock"
    auction.says("r1", charger=wanted | {"plugged": True})
    auction.join("r2", features=[STOPS, LEGS])
    needs = list(auction.core.members["r1"].record.holds)
    auction.says("r2", claim={"token": "c", "needs": needs, "at": 0, "seconds": 9, "urgency": 2})
    assert (auction.told["r1"].get("charger"), auction.told["r2"].get("cleared")) == (None, None)
    auction.says("r1", charger=wanted)
    assert (auction.told["r1"].get("charger"), auction.told["r2"].get("cleared")) == (None, "c")
    auction.says("r2", claim=None)
    assert auction.told["r1"]["charger"] == "dock"
