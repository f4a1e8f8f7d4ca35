"""A set of missions on offer, over as many rounds as it takes."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from common.model.mission import Mission
from common.wire.messages import Bids, Quotes

Reply = TypeVar("Reply", Bids, Quotes)


class Sale(ABC, Generic[Reply]):
    """A reply stands until its robot's assignment changes, so only those robots are asked again."""

    def __init__(self, ledger: Ledger, missions: list[Mission], robots: list[Member]) -> None:
        self.ledger = ledger
        self.missions = missions
        self.robots = robots
        self.finished = False
        self._replies: dict[Member, Reply] = {}

    def to_ask(self) -> list[Member]:
        versions = {robot: reply.version for robot, reply in self._replies.items()}
        return [r for r in self.robots if versions.get(r) != r.version and r.takes_work]

    def current_replies(self) -> dict[Member, Reply]:
        return {
            robot: reply
            for robot, reply in self._replies.items()
            if reply.version == robot.version and robot.takes_work
        }

    @abstractmethod
    def take(self, robot: Member, reply: Bids | Quotes) -> bool:
        """Keep a reply to the latest call. False if it does not fit that call."""

    @abstractmethod
    def settle(self, round_id: int) -> None:
        """Act on the replies to the round that has just closed."""
