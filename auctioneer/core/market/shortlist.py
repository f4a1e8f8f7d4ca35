"""Whom to ask first in a large fleet, and who else could still bid less.

It goes by the plans that robots have reported. It prices nothing: a robot is left out only where
even setting off at once would cost the mission as much as the best bid.
"""

from math import inf

from msgspec import Struct

from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from common.model.criteria import end_cost, start_cost
from common.model.mission import Mission
from common.model.routing import Router
from common.wire.messages import Status

# So many robots are asked first for each mission, if there are more than so many for each.
FIRST_ASKED = 4
SMALL_FLEET = 10
# On a larger map, finding every robot's trip would take longer than asking it.
MAX_PLACES = 1000
ROUNDING = 1e-6


class Gap(Struct, gc=False):
    """A moment in a plan at which a mission could go in, and what would come after it."""

    at: float
    place: str
    behind: int = 0
    next_start: float = inf
    next_place: str = ""
    # The trip that the mission would replace.
    direct_s: float = 0.0


class Outlook(Struct, gc=False):
    status: Status
    # At the higher of its speeds.
    router: Router
    gaps: list[Gap]


class Shortlist:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._site = ledger.settings.site
        self._outlooks: dict[Member, Outlook | None] = {}

    def first(self, missions: list[Mission], robots: list[Member]) -> list[Member]:
        """Only with trading, which mends a tie that went to the wrong robot."""
        is_large = len(robots) > SMALL_FLEET * len(missions)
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
        """By a guess at the tie-break."""
        now, release, origin = self._ledger.now, mission.release, mission.origin
        durations_s: dict[Router, float] = {}
        efforts_s = dict.fromkeys(robots, inf)
        for robot, outlook in self._outlooks_for(mission, robots):
            router, least_s = outlook.router, inf
            if router not in durations_s:
                durations_s[router] = _duration_s(mission, router)
            for gap in () if robot.lagging else outlook.gaps:
                trip_s = router.seconds(gap.place, origin)
                start = (gap.at if gap.at > now else now) + trip_s
                end = (start if start > release else release) + durations_s[router]
                effort_s = end + trip_s
                if gap.behind:
                    onward_s = router.seconds(mission.destination, gap.next_place)
                    effort_s += onward_s - gap.direct_s
                    if (delay_s := end + onward_s - gap.next_start) > 0:
                        effort_s += gap.behind * delay_s
                if effort_s < least_s:
                    efforts_s[robot] = least_s = effort_s
        return sorted(robots, key=efforts_s.__getitem__)[:count]

    def could_beat(self, mission: Mission, cost: float, robots: list[Member]) -> list[Member]:
        """With no bid at all, every robot is asked, so that each says why."""
        step = self._site.objective.criterion == "step"
        if cost == inf:
            return robots
        if cost <= ROUNDING - step * sum(mission.rewards):
            return []
        found, now = [], self._ledger.now
        for robot, outlook in self._outlooks_for(mission, robots):
            gap, status = outlook.gaps[0], outlook.status
            moves_unseen = status.activity == "moving" and not status.route
            trip_s = 0.0 if moves_unseen else outlook.router.seconds(gap.place, mission.origin)
            start = max((gap.at if gap.at > -inf else now) + trip_s, mission.release, now)
            end = start + _duration_s(mission, outlook.router)
            least = start_cost(mission, start, step=step) + end_cost(mission, end, step=step)
            found += [robot] if least < cost - ROUNDING else []
        return found

    def _outlooks_for(self, mission: Mission, robots: list[Member]) -> list[tuple[Member, Outlook]]:
        """Of those that might take it."""
        found, capability, pinned_to = [], mission.capability, mission.pinned_to
        for robot in robots:
            status, outlook = robot.status, self._outlooks.get(robot)
            if status is None or (pinned_to and pinned_to != robot.id):
                continue
            if capability and capability not in status.capabilities:
                continue
            if outlook is None or outlook.status is not status:
                outlook = self._outlooks[robot] = self._outlook(robot, status)
            if outlook:
                found.append((robot, outlook))
        return found

    def _outlook(self, robot: Member, status: Status) -> Outlook | None:
        site_map, records = self._site.map, self._ledger.missions
        spec = self._site.robots.get(robot.id, robot.record.spec)
        if spec is None or status.place not in site_map.index:
            return None
        router = site_map.router(max(spec.speed_empty, spec.loaded_speed))
        at, place, gaps = -inf, status.place, []
        if status.route and status.route[0][0] in site_map.index:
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
                gaps.append(
                    Gap(at, place, len(entries) - number, by, to, router.seconds(place, to))
                )
            at, place = entry.end, mission.destination
        return Outlook(status, router, [*gaps, Gap(at, place)])


def _duration_s(mission: Mission, router: Router) -> float:
    return mission.service_s + mission.drop_s + router.seconds(mission.origin, mission.destination)
