"""Fleets of any size, made from a site's own robots to suit the demand."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from itertools import count
from math import ceil, inf

from msgspec.structs import replace

from auctioneer.analysis.studies.crews import Crews
from auctioneer.inputs.abilities import Abilities
from auctioneer.inputs.rota import Rota
from common.model.mission import Mission
from common.model.robot import Robot
from common.model.site import Site

# For the first guess alone: the share of its time that a robot typically spends on missions.
USUAL_LOADED_SHARE = 0.45
# Stands for "no robot" in a ratio, so that work which nobody can do is provided for first.
ALMOST_NONE = 1e-9


class Fleets:
    """Each fleet is the one before it and one robot more.

    The site's robots come first, so the fleet of the site's size is the site's; then copies.
    With shifts, a copy may come sooner.
    With `copied`, the site's other robots are in every fleet, and only that one is multiplied.
    """

    def __init__(
        self,
        site: Site,
        missions: Sequence[Mission],
        *,
        dated: bool,
        copied: str | None = None,
        crews: Crews | None = None,
    ) -> None:
        self._site = site
        self._missions = missions
        self._copied = copied
        self.abilities = Abilities(site, dated=dated)
        # By mission id: how long the quickest robot takes, without and with the wait for its
        # shift; infinite if none can do it.
        self.trip_s: dict[str, float] = {}
        self.quickest_s: dict[str, float] = {}
        # Seconds of work, by the set of the site's robots that can do it.
        self._work_s: dict[frozenset[str], float] = {}
        self._measure_demand(Rota(site, missions, dated=dated))
        self._picks = list(site.robots) if copied else []
        # A fleet that leaves some kind of work undone is no answer, whichever missions count.
        while not self._picks or any(able.isdisjoint(self._picks) for able in self._work_s):
            self._picks.append(self._most_needed())
        self.least = max([len(self._picks), *(1 + len(crew) for crew in (crews or {}).values())])

    def _measure_demand(self, rota: Rota) -> None:
        for mission in self._missions:
            takes_s = self.abilities.durations_s(mission)
            waits_s = {robot: rota.wait_s(robot, mission.release) for robot in takes_s}
            trip_s = self.trip_s[mission.id] = min(takes_s.values(), default=inf)
            ends_s = (takes_s[robot] + waits_s[robot] for robot in takes_s)
            self.quickest_s[mission.id] = min(ends_s, default=inf)
            if takes_s:
                # Those whose shift begins in time, or else soonest.
                spare_s = max(mission.due - mission.release - trip_s, min(waits_s.values()))
                able = frozenset(robot for robot, wait_s in waits_s.items() if wait_s <= spare_s)
                self._work_s[able] = self._work_s.get(able, 0.0) + max(trip_s, 1.0)

    @property
    def first_guess(self) -> int:
        span_s = max(m.due for m in self._missions) - min(m.release for m in self._missions)
        needed = ceil(sum(self._work_s.values()) / max(span_s, 1.0) / USUAL_LOADED_SHARE)
        return max(min(needed, len(self._missions)), self.least)

    def models(self, size: int) -> list[str]:
        """For each robot of that fleet, the site's robot that it is, or is a copy of."""
        while len(self._picks) < size:
            self._picks.append(self._copied or self._most_needed())
        return self._picks[:size]

    def _most_needed(self) -> str:
        """The sum of work² / robots is least when the robots are in proportion to the work."""
        used = Counter(self._picks)
        supply = {able: sum(used[name] for name in able) for able in self._work_s}

        def relief(name: str) -> float:
            return sum(
                work_s**2 * (1 / max(supply[able], ALMOST_NONE) - 1 / (supply[able] + 1))
                for able, work_s in self._work_s.items()
                if name in able
            )

        unused = [name for name in self._site.robots if not used[name]]
        # A shift that is short of robots must not wait for every robot of the other shifts.
        unused = [] if self._site.shifts else unused
        return max(unused or self._site.robots, key=lambda name: (relief(name), -used[name]))

    def site(self, size: int) -> Site:
        wanted = Counter(self.models(size))
        robots = {name: robot for name, robot in self._site.robots.items() if wanted[name]}
        shifts = dict(self._site.shifts)
        for model in list(robots.values()):
            for _ in range(wanted[model.id] - 1):
                copy = self._copy(model, robots)
                robots[copy.id] = copy
                if model.id in shifts:
                    shifts[copy.id] = shifts[model.id]
        return dataclasses.replace(self._site, robots=robots, shifts=shifts)

    @staticmethod
    def _copy(model: Robot, fleet: dict[str, Robot]) -> Robot:
        names = (f"{model.id}+{number}" for number in count(1))
        return replace(model, id=next(name for name in names if name not in fleet))
