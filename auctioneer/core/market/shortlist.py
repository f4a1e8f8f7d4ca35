"""Whom to ask first in a large fleet, and who else could still bid less.

It goes by the plans that robots have reported. It prices nothing: a robot is left out only where
even setting off at once would cost the mission as much as the best bid.
"""

from math import inf
from typing import NamedTuple

from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from common.model.criteria import end_cost, start_cost
from common.model.mission import Mission
from common.model.routing import Router
from common.wire.messages import Status

# So many robots are asked first for each mission, in a fleet that is more than twice as large.
FIRST_ASKED = 5
# On a larger map, finding every robot's trip would take longer than asking it.
MAX_PLACES = 1000
ROUNDING = 1e-6


class Gap(NamedTuple):
    """A moment in a plan at which a mission could go in, and what would come after it."""

    at: float
    place: str
    next_start: float
    next_place: str
    behind: int


class Outlook(NamedTuple):
    status: Status
    # At the higher of its speeds.
    router: Router
    gaps: list[Gap]


class Shortlist:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._site = ledger.settings.site
        self._outlooks: dict[Member, Outlook] = {}

    def first(self, missions: list[Mission], robots: list[Member]) -> list[Member]:
        """Only with trading, which mends a tie that went to the wrong robot."""
        is_large = len(robots) > 2 * FIRST_ASKED * len(missions)
        if (
            not (is_large and self._ledger.settings.trading)
            or len(self._site.map.index) > MAX_PLACES
        ):
            return robots
        chosen = {
            robot for mission in missions for robot in self.best(mission, robots, FIRST_ASKED)
        }
        return [robot for robot in robots if robot in chosen]

    def best(self, mission: Mission, robots: list[Member], count: int) -> list[Member]:
        return sorted(robots, key=lambda robot: self._effort_s(robot, mission))[:count]

    def could_beat(self, mission: Mission, cost: float, robots: list[Member]) -> list[Member]:
        """With no bid at all, every robot is asked, so that each says why."""
        step = self._site.objective.criterion == "step"
        if cost == inf:
            return robots
        if cost <= ROUNDING - step * sum(mission.rewards):
            return []
        found = []
        for robot in robots:
            if outlook := self._outlook(robot, mission):
                gap, seconds = outlook.gaps[0], outlook.router.seconds
                at = gap.at if gap.at > -inf else self._ledger.now
                moves_unseen = outlook.status.activity == "moving" and not outlook.status.route
                trip_s = 0.0 if moves_unseen else seconds(gap.place, mission.origin)
                start = max(at + trip_s, mission.release, self._ledger.now)
                end = start + _duration_s(mission, outlook.router)
                least = start_cost(mission, start, step=step) + end_cost(mission, end, step=step)
                found += [robot] if least < cost - ROUNDING else []
        return found

    def _effort_s(self, robot: Member, mission: Mission) -> float:
        """A guess at the tie-break."""
        outlook = None if robot.lagging else self._outlook(robot, mission)
        if outlook is None:
            return inf
        seconds, now, least_s = outlook.router.seconds, self._ledger.now, inf
        release, duration_s = mission.release, _duration_s(mission, outlook.router)
        for at, place, next_start, next_place, behind in outlook.gaps:
            trip_s = seconds(place, mission.origin)
            end = max(release, max(at, now) + trip_s) + duration_s
            effort_s = end + trip_s
            if behind:
                onward_s = seconds(mission.destination, next_place)
                effort_s += onward_s - seconds(place, next_place)
                effort_s += behind * max(end + onward_s - next_start, 0.0)
            least_s = min(least_s, effort_s)
        return least_s

    def _outlook(self, robot: Member, mission: Mission) -> Outlook | None:
        status, outlook = robot.status, self._outlooks.get(robot)
        if status is None or mission.pinned_to not in (None, robot.id):
            return None
        if mission.capability and mission.capability not in status.capabilities:
            return None
        if outlook is None or outlook.status is not status:
            spec = self._site.robots.get(robot.id, robot.record.spec)
            if spec is None or status.place not in self._site.map.index:
                return None
            router = self._site.map.router(max(spec.speed_empty, spec.loaded_speed))
            outlook = self._outlooks[robot] = Outlook(status, router, self._gaps(robot, status))
        return outlook

    def _gaps(self, robot: Member, status: Status) -> list[Gap]:
        at, place, gaps = -inf, status.place, []
        if status.route and status.route[0][0] in self._site.map.index:
            # It can do no better than go straight on from where its leg began.
            place, at = status.route[0]
        entries = [each for each in status.plan if each.mission in self._ledger.missions]
        for number, entry in enumerate(entries):
            mission = self._ledger.missions[entry.mission].mission
            if entry.mission not in robot.grants:
                gaps.append(Gap(at, place, entry.start, mission.origin, len(entries) - number))
            elif mission.load:
                gaps.append(Gap(at, place, entry.end, mission.destination, len(entries) - number))
            at, place = entry.end, mission.destination
        return [*gaps, Gap(at, place, inf, place, 0)]


def _duration_s(mission: Mission, router: Router) -> float:
    return mission.service_s + mission.drop_s + router.seconds(mission.origin, mission.destination)
