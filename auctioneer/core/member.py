"""One robot, as the auctioneer knows it."""

from dataclasses import dataclass, field
from math import inf

from auctioneer.core.records import RobotRecord
from common.wire.messages import Status, Ticket


@dataclass(eq=False)
class Member:
    record: RobotRecord
    # Its agent's connection. There is none between our restart and its hello.
    session: str | None = None
    address: bytes = b""
    sequence: int = -1
    heard_at: float = -inf
    # When another agent first claimed this id.
    challenged_at: float | None = None
    status: Status | None = None
    # It missed a round's deadline, so rounds do not wait for it until it keeps one.
    lagging: bool = False

    # What its assignment says. `assigned` is an ordered set of mission ids.
    version: int = 0
    assigned: dict[str, None] = field(default_factory=dict)
    ordered: bool = False
    grant: Ticket | None = None
    stop: str | None = None
    charger: str | None = None
    full_chargers: dict[str, float] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.record.id

    @property
    def online(self) -> bool:
        return self.record.in_fleet and self.status is not None

    @property
    def takes_work(self) -> bool:
        leaving = self.status is not None and self.status.leaving
        return self.online and not leaving and not self.record.drained

    @property
    def plan(self) -> list[str]:
        """Its missions in the order it last reported, the granted one first."""
        reported = [entry.mission for entry in self.status.plan] if self.status else []
        ordered = dict.fromkeys(name for name in reported if name in self.assigned) | self.assigned
        return [self.grant.mission, *ordered] if self.grant else list(ordered)
