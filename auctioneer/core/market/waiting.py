"""Which waiting missions are offered next."""

import heapq
from itertools import count
from math import inf

from auctioneer.core.ledger import Ledger, News
from common.model.mission import Mission

# A refusal can lapse with no news of it, as when the status that said so was lost.
RETRY_HEARTBEATS = 60


class WaitingList:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        # Those never offered come before those offered again; then the weightier, then the sooner.
        self._heap: list[tuple[bool, float, float, int, str]] = []
        self._ticket_of: dict[str, int] = {}
        self._tickets = count()
        self._until_any_change: dict[str, None] = {}
        self._until_fleet_change: dict[str, None] = {}
        self._timers: dict[str, float] = {}
        self.deadline = inf
        # What has happened since the batch on sale was taken, which its bids may not reflect.
        self._any_change = self._fleet_change = False

    def __bool__(self) -> bool:
        return bool(self._ticket_of)

    def take_news(self, news: News) -> None:
        again: list[str] = []
        if news.plans_changed or news.robot_freed:
            again += self._until_any_change
            self._until_any_change.clear()
            self._any_change = True
        if news.fleet_changed:
            again += self._until_fleet_change
            self._until_fleet_change.clear()
            self._fleet_change = True
        if self.deadline <= self._ledger.now:
            again += [name for name, at in self._timers.items() if at <= self._ledger.now]
            self._timers = {name: at for name, at in self._timers.items() if at > self._ledger.now}
            self.deadline = min(self._timers.values(), default=inf)
        for name in news.offered:
            self._enqueue(name, again=False)
        for name in again:
            if name not in self._ticket_of:
                self._enqueue(name, again=True)

    def _enqueue(self, name: str, *, again: bool) -> None:
        record = self._ledger.missions.get(name)
        if record and self._ledger.is_for_sale(record):
            ticket = self._ticket_of[name] = next(self._tickets)
            mission = record.mission
            heapq.heappush(self._heap, (again, -mission.weight, mission.due, ticket, name))

    def pop(self, most: int) -> list[Mission]:
        batch: list[Mission] = []
        self._any_change = self._fleet_change = False
        while self._heap and len(batch) < most:
            *_, ticket, name = heapq.heappop(self._heap)
            if self._ticket_of.get(name) == ticket:
                del self._ticket_of[name]
                record = self._ledger.missions.get(name)
                if record and self._ledger.is_for_sale(record):
                    batch.append(self._ledger.offer(record))
        return batch

    def park(self, name: str, *, lasting: bool) -> None:
        if self._fleet_change if lasting else self._any_change:
            self._enqueue(name, again=True)
            return
        (self._until_fleet_change if lasting else self._until_any_change)[name] = None
        settings = self._ledger.settings
        if settings.heartbeats:
            self.offer_again_at(name, self._ledger.now + RETRY_HEARTBEATS * settings.heartbeat_s)

    def offer_again_at(self, name: str, at: float) -> None:
        self._timers[name] = min(at, self._timers.get(name, inf))
        self.deadline = min(self.deadline, at)
