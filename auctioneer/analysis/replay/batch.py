"""A batch of missions as the fleet would settle it, with time standing still."""

import dataclasses
import time
from collections.abc import Sequence

from msgspec.structs import replace

from auctioneer.analysis.replay.policies import POLICIES
from auctioneer.analysis.replay.simulation import Simulation
from auctioneer.core.events import Submit
from auctioneer.core.records import Changes
from auctioneer.core.settings import Settings
from common.model.mission import Mission
from common.model.request import MissionRequest
from common.model.site import Rules, Site

# Robots that are not quite ready bid and trade, but do not set off.
NOT_YET_S = 1e-6
# A large batch is traded in samples; it is settled once this many in a row move nothing.
FRUITLESS_TRADES = 20


def settle_batch(
    site: Site, rules: Rules, missions: Sequence[Mission], time_limit_s: float
) -> dict[str, list[Mission]]:
    """Each robot's sequence, with no charging stops, as of the earliest request."""
    stop_at = time.monotonic() + time_limit_s
    robots = {
        name: replace(robot, ready_s=robot.ready_s + NOT_YET_S, charge_w=0.0)
        for name, robot in site.robots.items()
    }
    settings = Settings(
        site=dataclasses.replace(site, robots=robots, objective=rules.objective),
        epoch="batch",
        dated=rules.period_zone is not None,
        heartbeats=False,
        trade_pause_s=0.0,
    )
    policy = POLICIES["auction"]._replace(handling="one load")
    changes: list[Changes] = []
    start = min((mission.requested for mission in missions), default=0.0)
    simulation = Simulation(settings, policy, start, changes.append)
    for name in robots:
        simulation.stir(name).join()
    simulation.settle()
    for mission in missions:
        request = MissionRequest(id=mission.id, origin=mission.origin)
        simulation.tell_auctioneer(Submit(request, mission))
    fruitless = 0
    while fruitless < FRUITLESS_TRADES and time.monotonic() < stop_at:
        if not simulation.exchange():
            fruitless = 0 if changes else fruitless + 1
            changes.clear()
            simulation.reopen_trading()
    return {
        name: agent.executor.plan.unstarted if agent.executor else []
        for name, agent in simulation.agents.items()
    }
