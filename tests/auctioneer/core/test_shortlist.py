"""In a large fleet fewer robots are asked, and the lowest cost still wins."""

import dataclasses
import random

import pytest
from msgspec.structs import replace

from auctioneer.analysis.replay.fleet import replay
from auctioneer.core.market.auction import Auction
from auctioneer.inputs.traces.events import FleetEvent
from common.model.site import Objective
from common.wire.plans import Bid
from robot_agent.core.agent import AgentCore
from tests.support.corridor import corridor, mission, robot
from tests.support.random_fleets import random_missions, random_site, with_loads


@pytest.mark.parametrize("seed", range(6))
def test_no_robot_that_is_left_out_would_have_bid_less(seed, monkeypatch):
    draw = random.Random(seed)
    while not (site := random_site(draw, batteries=False)).map.layout.links:
        pass
    models, places = list(site.robots.values()), list(site.map.index)
    robots = {
        f"r{n}": replace(models[n % len(models)], id=f"r{n}", place=draw.choice(places))
        for n in range(16)
    }
    site = dataclasses.replace(site, robots=robots)
    site = with_loads(draw, site) if seed % 2 else site
    agents, asked, excesses, begin, decide = [], [], [], AgentCore.__init__, Auction._decide

    def enlist(agent, *given, **options):
        begin(agent, *given, **options)
        agents.append(agent)

    def compare(auction, record, answers, winners, round_id):
        now, offer = auction.ledger.now, auction.ledger.offer(record)
        everyone = [a.executor.plan.bid([offer], a.executor.outset(now))[0] for a in agents]
        costs = [
            [b.cost for b in bids if isinstance(b, Bid)] for bids in (answers.values(), everyone)
        ]
        excesses.append(min(costs[0]) - min(costs[1]))
        asked.append(len(answers))
        return decide(auction, record, answers, winners, round_id)

    monkeypatch.setattr(AgentCore, "__init__", enlist)
    monkeypatch.setattr(Auction, "_decide", compare)
    replay(site, random_missions(draw, site, 60, 1500), dated=False)
    assert max(excesses) < 1e-4
    assert min(asked) == 4


def test_no_more_than_two_dozen_are_asked_however_many_could_bid_less(monkeypatch):
    site = corridor(*[robot(f"r{n:02}", "a") for n in range(40)])
    # Every robot could be on time, but only by making a mission of its own late.
    dates = {"earliest_start": 100, "preferred_start": 100, "service_s": 60}
    own = [mission(site, f"own-{name}", "a", pinned_to=name, **dates) for name in site.robots]
    asked, decide = {}, Auction._decide

    def count(auction, record, answers, *rest):
        asked[record.id] = len(answers)
        return decide(auction, record, answers, *rest)

    monkeypatch.setattr(Auction, "_decide", count)
    replay(site, [*own, mission(site, "more", "a", requested=10, **dates)], dated=False)
    assert asked["more"] == 24


def idle_fleet(size):
    return corridor(*[robot(f"r{n:03}", "a") for n in range(size)])


def test_a_batch_is_spread_beyond_the_robots_that_were_asked_first():
    site = idle_fleet(130)
    batch = [mission(site, f"m{n}", "a", "f", requested=9, preferred_start=20) for n in range(12)]
    assert [each.start for each in replay(site, batch, dated=False).outcomes] == [20] * 12


def test_every_robot_is_asked_before_a_mission_is_put_off():
    near = [robot(f"r{n:02}", "a") for n in range(30)]
    site = corridor(*near, robot("far", "b"), objective=Objective(rejection_cost=0.5))
    dates = {"earliest_start": 200, "preferred_start": 200, "service_s": 60}
    own = [mission(site, f"own-{each.id}", "a", pinned_to=each.id, **dates) for each in near]
    run = replay(site, [*own, mission(site, "more", "a", requested=10, **dates)], dated=False)
    assert (run.outcomes[-1].robot, run.outcomes[-1].start) == ("far", 200)


@pytest.mark.parametrize("size", [20, 130, 200])
def test_trading_finds_the_one_delayed_robot_in_a_fleet(size):
    site = idle_fleet(size)
    dates = {"requested": 101, "earliest_start": 300, "preferred_start": 400, "due": 500}
    missions = [
        mission(site, "held", "a", "c", requested=100, pinned_to="r007"),
        mission(site, "behind", "c", "d", **dates),
    ]
    assert replay(site, missions, dated=False).outcomes[1].robot == "r007"
    delay = FleetEvent(at=120, event="delay", robot="r007", seconds=3000)
    assert replay(site, missions, events=[delay], dated=False).outcomes[1].start < 321
