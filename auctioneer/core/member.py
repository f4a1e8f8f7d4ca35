"""One robot, as the auctioneer knows it."""

from dataclasses import dataclass, field
from math import inf

from auctioneer.core.records import RobotRecord
from common.wire.attempts import Ticket
from common.wire.messages import Status


@dataclass(eq=False)
class Member:
    record: RobotRecord
    # Its agent's connection. There is none between our restart and its hello.
    session: str | None = None
    address: bytes = b""
    features: tuple[str, ...] = ()
    sequence: int = -1
    heard_at: float = -inf
    # When another agent first claimed this id.
    challenged_at: float | None = None
    status: Status | None = None
    # It missed a round's deadline, so rounds do not wait for it until it keeps one.
    lagging: bool = False
    # From when it is yet to tell what it remembers doing.
    recall_since: float | None = None

    # What its assignment says. `assigned` is an ordered set of mission ids.
    version: int = 0
    assigned: dict[str, None] = field(default_factory=dict)
    ordered: bool = False
    # By mission. A lost robot has none, though they stay on record in case it comes back.
    grants: dict[str, Ticket] = field(default_factory=dict)
    # Attempts that it carries out with no such grant, which it must give up.
    strays: tuple[Ticket, ...] = ()
    # The missions whose loads it has or may have, as an ordered set.
    loads: dict[str, None] = field(default_factory=dict)
    give_way: str | None = None
    full_chargers: dict[str, float] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.record.id

    @property
    def online(self) -> bool:
        return self.record.in_fleet and self.status is not None

    @property
    def stranded(self) -> list[str]:
        """Its loads that no attempt is carrying, which wait for an operator."""
        return [name for name in self.loads if name not in self.grants]

    @property
    def takes_work(self) -> bool:
        record, status = self.record, self.status
        if status is None or status.leaving or record.drained or not record.in_fleet:
            return False
        return not self.loads or self.loads.keys() <= self.grants.keys()

    @property
    def plan(self) -> list[str]:
        """Its missions in the order it last reported, the granted ones first."""
        reported = [entry.mission for entry in self.status.plan] if self.status else []
        ordered = dict.fromkeys(name for name in reported if name in self.assigned) | self.assigned
        return [*self.grants, *ordered]
