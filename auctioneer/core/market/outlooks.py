"""Where and when each robot could take a mission, going by the plan that it last reported."""

import struct
from math import inf

from msgspec import Struct

from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from common.model.mission import Mission
from common.model.routing import Router
from common.wire.messages import Status

# A moment in a plan at which a mission could go in: its time and place, how many missions are
# behind it, the time and place of the next, the trip there, and the robot's slowness.
GAP = struct.Struct("7d")


class Outlook(Struct):
    robot: Member
    status: Status
    # At the higher of its speeds.
    router: Router
    # The time is minus infinity if it is free now.
    first_gap: tuple[str, float]
    gaps: bytes


class Outlooks:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._site = ledger.settings.site
        self._known: dict[Member, Outlook | None] = {}
        self._speed = max((each.speed_empty for each in self._site.robots.values()), default=1.0)

    @property
    def router(self) -> Router:
        """The one that each robot's slowness is measured against."""
        return self._site.map.router(self._speed)

    def of(self, mission: Mission, robots: list[Member]) -> list[Outlook]:
        """Of those that might take it."""
        found, known, capability = [], self._known, mission.capability
        if not all(place in self._site.map.index for place in mission.route):
            return []
        for robot in (
            [r for r in robots if r.id == mission.pinned_to] if mission.pinned_to else robots
        ):
            status, outlook = robot.status, known.get(robot)
            if status is None or (capability and capability not in status.capabilities):
                continue
            if outlook is None or outlook.status is not status:
                outlook = known[robot] = self._outlook(robot, status)
            if outlook:
                found.append(outlook)
        return found

    def _outlook(self, robot: Member, status: Status) -> Outlook | None:
        index, records = self._site.map.index, self._ledger.missions
        spec = self._site.robots.get(robot.id, robot.record.spec)
        if spec is None or status.place not in index:
            return None
        speed = max(spec.speed_empty, spec.loaded_speed)
        router, slowness = self._site.map.router(speed), self._speed / speed
        at, place, first, gaps = -inf, status.place, None, b""
        if status.route and status.route[0][0] in index:
            # It can do no better than go straight on from where its leg began.
            place, at = status.route[0]
        entries = [each for each in status.plan if each.mission in records]
        for number, entry in enumerate(entries):
            mission, is_running = records[entry.mission].mission, entry.mission in robot.grants
            if mission.load or not is_running:
                to, by = (
                    (mission.destination, entry.end)
                    if is_running
                    else (mission.origin, entry.start)
                )
                first, behind, direct_s = (
                    first or (place, at),
                    len(entries) - number,
                    router.seconds(place, to),
                )
                gaps += GAP.pack(at, index[place], behind, by, index[to], direct_s, slowness)
            at, place = entry.end, mission.destination
        gaps += GAP.pack(at, index[place], 0, 0, index[place], 0, slowness)
        return Outlook(robot, status, router, first or (place, at), gaps)
