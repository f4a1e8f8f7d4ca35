"""What the baselines share: a view into every robot, where the auction has only bids."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from auctioneer.analysis.planning.proposal import Fleet, obstacle
from auctioneer.core.ledger import Ledger, News
from auctioneer.core.member import Member
from auctioneer.core.records import MissionRecord
from common.model.mission import Mission
from common.model.schedule import Outset
from common.model.vehicle import Vehicle
from common.wire.messages import Bids, Quotes
from robot_agent.core.agent import AgentCore


class Outlook(NamedTuple):
    member: Member
    vehicle: Vehicle
    # How it will stand once what is under way has ended, and the missions that can still move.
    outset: Outset
    movable: list[Mission]


def as_fleet(outlooks: list[Outlook]) -> Fleet:
    return [(outlook.vehicle, outlook.outset) for outlook in outlooks]


class Baseline(ABC):
    def __init__(self, ledger: Ledger, agents: Mapping[str, AgentCore]) -> None:
        self.ledger = ledger
        self.deadline = inf
        self._agents = agents
        self._due = False

    @abstractmethod
    def dispatch(self, fleet: list[Outlook], waiting: list[MissionRecord]) -> None: ...

    def receive(self, member: Member, message: Bids | Quotes) -> None:
        self.ledger.drop("stale")

    def advance(self, news: News) -> None:
        ledger = self.ledger
        self._due |= news.plans_changed or news.fleet_changed or ledger.now >= self.deadline
        self._due |= news.robot_freed and bool(self._waiting())
        if not self._due:
            return
        self.deadline = inf
        members = [member for member in ledger.bidders() if member.id in self._agents]
        # A robot that has yet to hear its latest assignment would show an outdated plan.
        if all(member.status and member.status.version == member.version for member in members):
            self._due = False
            self.dispatch(list(filter(None, map(self._outlook, members))), self._waiting())

    def _waiting(self) -> list[MissionRecord]:
        return list(filter(self.ledger.is_for_sale, self.ledger.missions.values()))

    def _outlook(self, member: Member) -> Outlook | None:
        executor, now = self._agents[member.id].executor, self.ledger.now
        if executor is None or executor.refusal(now):
            return None
        outset, parts = executor.plan.movable(executor.outset(now))
        return Outlook(member, executor.vehicle, outset, [part[0].mission for part in parts])

    def award(self, record: MissionRecord, member: Member) -> None:
        member.ordered = True
        self.ledger.assign(record, member)

    def leave_waiting(self, record: MissionRecord, fleet: list[Outlook], otherwise: str) -> None:
        reason = obstacle(as_fleet(fleet), self.ledger.offer(record)) or otherwise
        if (record.status, record.reason) != ("waiting", reason):
            self.ledger.apply(record, "offer", reason)
