"""When to trade, and which robots and missions, so that the work stays bounded."""

from math import inf

import numpy as np

from auctioneer.core.ledger import Ledger, News
from auctioneer.core.market.stakes import Stakes, losses_of
from auctioneer.core.market.trade import Trade
from auctioneer.core.member import Member
from common.wire.messages import STOPS
from common.wire.plans import PlannedMission

MAX_ROBOTS = 24
MAX_MISSIONS = 48
# A robot's work on a quote grows with its plan, or with the square; this caps it, in array cells.
MAX_CELLS = 40_000
# Trading rests for this many times as long as it last ran, to leave the processors to bids.
REST_FACTOR = 3
# Weighing what is at stake reads every plan, so it rests this long for each robot.
WEIGHING_S = 0.05
# Where one trade cannot hold every mission, a change earns this many, on different samples.
TRADES_PER_CHANGE = 2
TRADES_PER_JOIN = 20
# A mission's chance of being sampled falls with its place in the plan, by this power at most.
FRONT_BIAS = 2


class Trading:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._random = np.random.default_rng(0)
        self._trades_left = 0
        self._sampled = self._joined = False
        self._stakes = Stakes(ledger.now)
        self._began_at = -inf
        self._rested_at = self._weigh_at = -inf
        self.deadline = inf

    def take_news(self, news: News) -> None:
        if news.joined:
            self._joined, self._weigh_at = True, -inf
            self.want(TRADES_PER_JOIN)
        elif news.plans_changed and self._ledger.settings.trading:
            self.want(TRADES_PER_CHANGE)

    def want(self, trades: int) -> None:
        self._trades_left = max(self._trades_left, trades)
        settings = self._ledger.settings
        self.deadline = min(
            self.deadline, self._ledger.now + settings.trade_pause_s * settings.speed
        )

    @property
    def due_at(self) -> float:
        return max(self.deadline, self._rested_at, self._weigh_at)

    def begin(self, bidders: list[Member]) -> Trade | None:
        if self._ledger.now < (due_at := self._began_at + self._interval_s(bidders)):
            self.deadline = due_at
            self._weigh_at = self._ledger.now + WEIGHING_S * len(bidders)
            return None
        self.deadline, self._began_at = inf, self._ledger.now
        robots = self._choose_robots([robot for robot in bidders if not robot.lagging] or bidders)
        time_cost = self._time_cost(bidders)
        # In a lasting peak, requests yet to come will upset what is far back in a plan.
        front_bias = FRONT_BIAS * self._stakes.lasting_share
        candidates = [
            (entry, weight / rank**front_bias)
            for robot in robots
            for rank, (entry, weight) in enumerate(_weighted_missions(robot), 1)
        ]
        if not candidates:
            self._trades_left, self._joined = 0, False
            return None
        self._trades_left -= 1
        most = self._most_missions(robots, len(candidates), self._is_dear(robots, candidates))
        self._sampled = most < len(candidates) or len(robots) < len(bidders)
        chosen = self._sample([weight for _, weight in candidates], most)
        records = (self._ledger.missions[candidates[number][0].mission] for number in chosen)
        offers = [self._ledger.offer(record) for record in records]
        return Trade(self._ledger, offers, robots, time_cost)

    def _time_cost(self, robots: list[Member]) -> float:
        """A reward that is missed is missed whole, so under that criterion a minute has no rate."""
        ledger = self._ledger
        if ledger.settings.site.objective.criterion == "step":
            return 0.0
        late = [
            ledger.missions[name].mission for name in losses_of(robots) if name in ledger.missions
        ]
        return self._stakes.time_cost(late, len(robots), ledger.now)

    def _interval_s(self, robots: list[Member]) -> float:
        """Plans do not say what their energy costs, so its rise would go unseen."""
        if self._joined or self._ledger.settings.site.objective.energy_cost:
            return 0.0
        # A trade holds only part of a large fleet, so it takes more of them to go round.
        return self._stakes.interval_s(robots) * MAX_ROBOTS / max(len(robots), MAX_ROBOTS)

    def end(self, trade: Trade) -> None:
        now = self._ledger.now
        self._stakes.accept(self._ledger.bidders())
        busy_s = min(now - self._began_at, self._ledger.settings.bid_timeout_s)
        self._rested_at = now + REST_FACTOR * busy_s
        if not trade.finished:
            self.want(self._trades_left + 1)
        elif self._sampled and trade.gain and self._trades_left > 0:
            self.want(self._trades_left)
        else:
            self._joined = False
            if self.deadline == inf:
                self._trades_left = 0

    def _choose_robots(self, robots: list[Member]) -> list[Member]:
        """Those that are late need to trade, and those with nothing to do are best able to."""
        if len(robots) <= MAX_ROBOTS:
            return robots
        late = dict.fromkeys([robot for robot in robots if not _is_on_time(robot)])
        # Trading ends with a sample that gains nothing, so that must not have missed them all.
        needy = [robot for robot in late if _weighted_missions(robot)]
        sure = [needy[number] for number in self._sample([1.0] * len(needy), MAX_ROBOTS // 3)]
        rest = [robot for robot in robots if robot not in sure]
        weights = [8.0 if robot in late else 1.0 if robot.assigned else 2.0 for robot in rest]
        return sure + [rest[number] for number in self._sample(weights, MAX_ROBOTS - len(sure))]

    def _is_dear(
        self, robots: list[Member], candidates: list[tuple[PlannedMission, float]]
    ) -> bool:
        """Whether robots may price every position: with loads that share, or as older agents do."""
        if any(STOPS not in robot.features for robot in robots):
            return True
        return any(self._ledger.missions[entry.mission].mission.load for entry, _ in candidates)

    @staticmethod
    def _most_missions(robots: list[Member], candidates: int, is_dear: bool) -> int:
        longest = max(len(robot.assigned) for robot in robots)
        for most in range(min(MAX_MISSIONS, candidates), 2, -1):
            own = longest * most / candidates
            if (1 + own) * (most - own + 1) * (longest + 1) ** (1 + is_dear) <= MAX_CELLS:
                return most
        return min(2, candidates)

    def _sample(self, weights: list[float], most: int) -> list[int]:
        if len(weights) <= most:
            return list(range(len(weights)))
        keys = self._random.exponential(size=len(weights)) / weights
        return sorted(np.argsort(keys)[:most].tolist())


def _is_on_time(robot: Member) -> bool:
    """Not while its report on its latest assignment is still on the way."""
    status = robot.status
    current = status is not None and status.version == robot.version
    return current and not any(entry.loss for entry in (status.plan if status else ()))


def _weighted_missions(robot: Member) -> list[tuple[PlannedMission, float]]:
    """A mission that is late, or ahead of one that is, has the most to gain from moving."""
    weighted, delays_another = [], False
    for entry in reversed(robot.status.plan if robot.status else ()):
        delays_another = delays_another or entry.loss > 0
        if entry.movable and entry.mission in robot.assigned:
            weighted.append((entry, 4.0 if delays_another else 1.0))
    return weighted[::-1]
