"""The ways in which a replay can hand out missions."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import NamedTuple

from auctioneer.core.auctioneer import Allocator
from auctioneer.core.ledger import Ledger
from auctioneer.core.market.market import Market
from common.extras import needs_extra
from common.model.vehicle import Handling
from robot_agent.core.agent import AgentCore

Agents = Mapping[str, AgentCore]
AllocatorMaker = Callable[[Ledger, Agents], Allocator]


class Policy(NamedTuple):
    allocator: AllocatorMaker
    # Whether robots trade, re-order their plans and turn round.
    trading: bool = False
    handling: Handling = "one load"

    @property
    def is_baseline(self) -> bool:
        return self.allocator is not _market


def _market(ledger: Ledger, _agents: Agents) -> Allocator:
    """The auction knows the robots by their messages alone."""
    return Market(ledger)


def _baseline(name: str) -> AllocatorMaker:
    """Imported when used, since the central search needs a compiler."""

    def make(ledger: Ledger, agents: Agents) -> Allocator:
        with needs_extra("solver", f"The policy {name!r}"):
            module = import_module(f"auctioneer.analysis.baselines.{name}")
        maker: AllocatorMaker = getattr(module, name.title())
        return maker(ledger, agents)

    return make


POLICIES = {
    "auction": Policy(_market, trading=True, handling="shared loads"),
    "plain": Policy(_market, handling="shared loads"),
    "central": Policy(_baseline("central"), trading=True),
    "nearest": Policy(_baseline("nearest")),
    "soonest": Policy(_baseline("soonest")),
}
