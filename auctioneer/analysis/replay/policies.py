"""The ways in which a replay can hand out missions."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import NamedTuple

from auctioneer.core.auctioneer import Allocator
from auctioneer.core.chargers import Chargers
from auctioneer.core.ledger import Ledger
from auctioneer.core.market.market import Market
from common.extras import needs_extra
from robot_agent.core.agent import AgentCore

Agents = Mapping[str, AgentCore]
AllocatorMaker = Callable[[Ledger, Chargers, Agents], Allocator]


class Policy(NamedTuple):
    allocator: AllocatorMaker
    # Whether robots trade, re-order their plans and turn round.
    trading: bool = False


def _market(ledger: Ledger, chargers: Chargers, _agents: Agents) -> Allocator:
    """The auction knows the robots by their messages alone."""
    return Market(ledger, chargers)


def _baseline(name: str) -> AllocatorMaker:
    """Imported when used, since the central search needs a compiler."""

    def make(ledger: Ledger, chargers: Chargers, agents: Agents) -> Allocator:
        with needs_extra("solver", f"The policy {name!r}"):
            module = import_module(f"auctioneer.analysis.baselines.{name}")
        maker: AllocatorMaker = getattr(module, name.title())
        return maker(ledger, chargers, agents)

    return make


POLICIES = {
    "auction": Policy(_market, trading=True),
    "plain": Policy(_market),
    "central": Policy(_baseline("central"), trading=True),
    "nearest": Policy(_baseline("nearest")),
    "soonest": Policy(_baseline("soonest")),
}
