"""A robot, and a shared way, as a reader sees them at one moment."""

from dataclasses import dataclass

from auctioneer.core.records import RobotRecord
from common.model.mission import Mission
from common.model.robot import Robot
from common.model.ways import Kind
from common.wire.messages import Status


@dataclass(frozen=True)
class RobotView:
    record: RobotRecord
    # None for one that the site file no longer lists.
    spec: Robot | None
    online: bool
    # Online, but not heard for a few heartbeats.
    quiet: bool
    status: Status | None
    # Its missions in order, the running one first.
    plan: list[str]
    under_way: list[str]
    missions: dict[str, Mission]
    # The missions whose loads it has, or may have.
    loads: list[str]
    # Whether it waits for its claims to shared ways.
    claims_ways: bool
    # Online, and has heard of all that it was told.
    is_current: bool
    waits_for: list[str]

    @property
    def has_stopped(self) -> bool:
        """An agent that cannot be paused says only whether it is moving or on a mission."""
        status = self.status
        if status is None or not self.is_current:
            return False
        return status.still or status.activity not in ("moving", "running")

    @property
    def is_stuck(self) -> bool:
        """Nobody can tell when it will move."""
        status = self.status if self.online else None
        return not self.record.in_fleet or bool(status and status.fault and status.still)


@dataclass(frozen=True)
class WayView:
    name: str
    kind: Kind
    capacity: int
    holders: list[str]
    # In their turn, each with when it asked.
    waiting: list[tuple[str, float]]
    usual_wait_s: float
