"""Whom to ask first in a large fleet, and who else could still bid less.

It goes by the plans that robots have reported. It prices nothing: of the likeliest robots, one is
left out only where even setting off at once would cost the mission as much as the best bid.
"""

from math import inf

import numpy as np

from auctioneer.core.ledger import Ledger
from auctioneer.core.market.outlooks import GAP, Outlook, Outlooks
from auctioneer.core.member import Member
from common.model.criteria import end_cost, start_cost
from common.model.mission import Mission
from common.model.routing import Floats, Router

# So many robots are asked first for each mission, if there are more than so many for each.
FIRST_ASKED = 4
SMALL_FLEET = 10
# The next so many are asked if they could bid less. Past them, trading finds a better robot.
THEN_ASKED = 20
# On a larger map, finding every robot's trip would take longer than asking it.
MAX_PLACES = 1000
ROUNDING = 1e-6


class Shortlist:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._site = ledger.settings.site
        self._outlooks = Outlooks(ledger)

    def first(self, missions: list[Mission], robots: list[Member]) -> list[Member]:
        """Only with trading, which mends a tie that went to the wrong robot."""
        is_large = len(robots) > SMALL_FLEET * len(missions)
        if (
            not (is_large and self._ledger.settings.trading)
            or len(self._site.map.index) > MAX_PLACES
        ):
            return robots
        return list(
            {robot: None for each in missions for robot in self.best(each, robots, FIRST_ASKED)}
        )

    def best(self, mission: Mission, robots: list[Member], count: int) -> list[Member]:
        """By a guess at the tie-break."""
        outlooks = [each for each in self._outlooks.of(mission, robots) if not each.robot.lagging]
        if len(outlooks) <= count:
            return [each.robot for each in outlooks]
        begins = np.cumsum([0, *[len(each.gaps) for each in outlooks[:-1]]]) // GAP.size
        efforts_s = np.minimum.reduceat(self._efforts_s(mission, outlooks), begins)
        return [outlooks[n].robot for n in efforts_s.argsort(kind="stable")[:count].tolist()]

    def _efforts_s(self, mission: Mission, outlooks: list[Outlook]) -> Floats:
        """For each gap of each plan."""
        gaps = np.frombuffer(b"".join([each.gaps for each in outlooks])).reshape(-1, GAP.size // 8)
        at, place, behind, next_start, next_place, direct_s, slowness = gaps.T
        router, index = self._outlooks.router, self._site.map.index
        origin, destination = np.array([[index[mission.origin]], [index[mission.destination]]])
        trip_s = router.table(place.astype(np.intp), origin)[:, 0] * slowness
        onward_s = router.table(destination, next_place.astype(np.intp))[0] * slowness
        end = np.maximum(np.maximum(at, self._ledger.now) + trip_s, mission.release)
        end += mission.service_s + mission.drop_s
        end += router.seconds(mission.origin, mission.destination) * slowness
        with np.errstate(invalid="ignore"):
            rest_s = onward_s - direct_s + behind * np.maximum(end + onward_s - next_start, 0.0)
        efforts_s: Floats = end + trip_s + np.where(behind, rest_s, 0.0)
        return efforts_s

    def could_beat(self, mission: Mission, cost: float, robots: list[Member]) -> list[Member]:
        """Of the likeliest, if there are many."""
        step = self._site.objective.criterion == "step"
        if cost <= ROUNDING - step * sum(mission.rewards):
            return []
        if len(robots) > THEN_ASKED:
            robots = self.best(mission, robots, THEN_ASKED)
        found, now = [], self._ledger.now
        for outlook in self._outlooks.of(mission, robots):
            status, router, (place, at) = outlook.status, outlook.router, outlook.first_gap
            moves_unseen = status.activity == "moving" and not status.route
            trip_s = 0.0 if moves_unseen else router.seconds(place, mission.origin)
            start = max((at if at > -inf else now) + trip_s, mission.release, now)
            end = start + _duration_s(mission, router)
            least = start_cost(mission, start, step=step) + end_cost(mission, end, step=step)
            found += [outlook.robot] if least < cost - ROUNDING else []
        return found


def _duration_s(mission: Mission, router: Router) -> float:
    return mission.service_s + mission.drop_s + router.seconds(mission.origin, mission.destination)
