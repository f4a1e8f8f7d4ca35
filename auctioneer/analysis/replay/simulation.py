"""The two cores wired together on a virtual clock, where messages take no time."""

from collections.abc import Callable
from functools import lru_cache
from math import inf

from auctioneer.analysis.replay.policies import Policy
from auctioneer.analysis.replay.robot import ReplayedRobot
from auctioneer.core.auctioneer import AuctionCore
from auctioneer.core.events import Event, Received
from auctioneer.core.records import Changes, SavedState
from auctioneer.core.settings import Settings
from common.model.vehicle import Vehicle
from common.wire.messages import Queues
from robot_agent.core.agent import AgentCore


class Simulation:
    def __init__(
        self,
        settings: Settings,
        policy: Policy,
        start: float,
        record: Callable[[Changes], None],
        pace_of: Callable[[str], Callable[[], float]] = lambda _robot: lambda: 1.0,
    ) -> None:
        site, rules = settings.site, settings.site.rules(dated=settings.dated)
        self.now = start
        self.agents: dict[str, AgentCore] = {}
        # Every agent shares one set of routes.
        maps = lru_cache(4)(site.map.having)
        self.robots = {
            name: ReplayedRobot(
                Vehicle(robot, site.map, rules, policy.handling), pace_of(name), self.agents, maps
            )
            for name, robot in site.robots.items()
        }
        self.core = AuctionCore(
            settings,
            SavedState(),
            start,
            lambda ledger: policy.allocator(ledger, self.agents),
        )
        self._record = record
        self._at_address = {robot.address: robot for robot in self.robots.values()}
        self._deadlines = dict.fromkeys(self.robots.values(), inf)
        # The robots that have something to react to, as an ordered set.
        self._stirred: dict[ReplayedRobot, None] = {}
        self._core_stirred = False

    def tell_auctioneer(self, event: Event) -> None:
        self.core.handle(event, self.now)
        self._core_stirred = True

    def reopen_trading(self) -> None:
        """As after a join, which needs no pause between trades."""
        self.core.ledger.news.joined = self._core_stirred = True

    def stir(self, name: str) -> ReplayedRobot:
        """The robot, which will act on whatever is done to it at the next `exchange`."""
        self._stirred[self.robots[name]] = None
        return self.robots[name]

    @property
    def deadline(self) -> float:
        return min(self.core.deadline, min(self._deadlines.values(), default=inf))

    def move_to(self, now: float) -> None:
        self.now = now
        self._stirred.update({robot: None for robot, at in self._deadlines.items() if at <= now})

    def settle(self) -> None:
        while self.exchange():
            pass

    def exchange(self) -> bool:
        """A turn of the robots and one of the auctioneer. False once this moment is spent."""
        now, stirred, self._stirred = self.now, self._stirred, {}
        for robot in stirred:
            for message in robot.advance(now):
                self.tell_auctioneer(Received(message, robot.address))
            deadline = self._deadlines[robot] = robot.deadline
            if deadline <= now:
                self._stirred[robot] = None
        if self._core_stirred or self.core.deadline <= now:
            self._advance_core()
        return bool(self._stirred) or self.core.deadline <= now

    def _advance_core(self) -> None:
        self._core_stirred = False
        effects = self.core.advance(self.now)
        if effects.changes:
            self._record(effects.changes)
        for addresses, message in effects.sends:
            for address in addresses:
                robot = self._at_address[address]
                if robot.agent:
                    robot.agent.handle(message, self.now)
                    if robot.agent.has_news or not isinstance(message, Queues):
                        self._stirred[robot] = None
