"""Which of a site's robots can do a mission, and if none can, what would change that."""

from collections import Counter
from collections.abc import Iterable

from common.errors import unknown_name
from common.files.problems import counted
from common.model.mission import Mission
from common.model.site import Site
from common.model.vehicle import Vehicle

CAUSES_SHOWN = 5


class Abilities:
    def __init__(self, site: Site, *, dated: bool) -> None:
        rules = site.rules(dated=dated)
        self._vehicles = [Vehicle(robot, site.map, rules) for robot in site.robots.values()]
        self._offered = {name for robot in site.robots.values() for name in robot.capabilities}

    def durations_s(self, mission: Mission) -> dict[str, float]:
        """For each robot that can do it."""
        fit = (vehicle for vehicle in self._vehicles if not vehicle.unfit_for(mission))
        return {vehicle.robot.id: vehicle.job(mission).duration_s for vehicle in fit}

    def obstacles(self, missions: Iterable[Mission]) -> list[str]:
        beyond = (m for m in missions if all(v.unfit_for(m) for v in self._vehicles))
        causes = Counter(map(self._obstacle, beyond))
        return [
            f"no robot can do {counted(count, 'mission')}: {cause}"
            for cause, count in causes.most_common(CAUSES_SHOWN)
        ]

    def _obstacle(self, mission: Mission) -> str:
        needed = mission.capability
        if not self._vehicles:
            return "the site lists none; add [[robots]]"
        if needed and needed not in self._offered:
            problem = unknown_name("capability", needed, self._offered)
            return f"{problem} (letter case counts); see capabilities under [[robots]]"
        # The robot that comes nearest to being able tells most.
        nearest = max(
            self._vehicles,
            key=lambda v: (v.robot.id == mission.pinned_to, needed in v.robot.capabilities),
        )
        return f"{nearest.unfit_for(mission)}; `auctioneer check` tests the site"
