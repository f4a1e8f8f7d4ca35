"""In a large fleet fewer robots are asked, and the lowest cost still wins."""

import dataclasses
import random

import pytest
from msgspec.structs import replace

from auctioneer.analysis.replay.fleet import replay
from auctioneer.core.market.auction import Auction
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
