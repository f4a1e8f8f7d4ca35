"""The smallest fleet that meets a service level, and the curve that leads to it."""

import dataclasses
from collections import Counter
from dataclasses import dataclass
from math import inf
from statistics import median
from typing import NamedTuple

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.studies.fleets import Fleets
from auctioneer.analysis.studies.search import around, next_sizes, smallest
from auctioneer.analysis.studies.service_level import ServiceLevel
from auctioneer.analysis.studies.trials import Player, Trial
from common.files.problems import counted

FORMAT_VERSION = 1
# With no limit given, the search gives up at this multiple of its first guess, or at this size.
GUESSES_TRIED = 5
LEAST_LIMIT = 20


class Point(NamedTuple):
    """One fleet size: its replay at the stated speeds, and the service of each noisy one."""

    robots: int
    service: float
    noisy: list[float]
    done: int
    mean_wait_s: float | None
    utilisation: float
    total_cost: float

    @property
    def worst(self) -> float:
        return min([self.service, *self.noisy])

    @property
    def spread(self) -> Summary:
        return {
            "noisy_min": min(self.noisy, default=None),
            "noisy_median": median(self.noisy) if self.noisy else None,
            "noisy_max": max(self.noisy, default=None),
        }


@dataclass(frozen=True, kw_only=True)
class Sizing:
    # Its noise and first seed are those of the noisy replays.
    trial: Trial
    level: ServiceLevel
    fleets: Fleets
    noisy_runs: int
    max_robots: int | None = None

    def answer(self, play: Player) -> Summary:
        ceiling = self.level.ceiling(self.trial.missions, self.fleets.quickest_s)
        least, guess = self.fleets.least, self.fleets.first_guess
        most = self.max_robots or max(
            GUESSES_TRIED * guess, LEAST_LIMIT, len(self.trial.site.robots)
        )
        guess = min(guess, most)
        if not self.level.met_by(ceiling):
            return self._document(self._points(around(guess, least, most), play), ceiling)
        curve = self._points({guess}, play)
        while sizes := {
            size for meets in self._verdicts(curve) for size in next_sizes(meets, least, most)
        }:
            curve += self._points(sizes, play)
        return self._document(sorted(curve), ceiling)

    def _verdicts(self, curve: list[Point]) -> tuple[dict[int, bool], dict[int, bool]]:
        """Whether each size meets the level at the stated speeds, and in every replay."""
        return (
            {point.robots: self.level.met_by(point.service) for point in curve},
            {point.robots: self.level.met_by(point.worst) for point in curve},
        )

    def _points(self, sizes: set[int], play: Player) -> list[Point]:
        ordered = sorted(sizes)
        trials = [trial for size in ordered for trial in self._trials(size)]
        listed = "".join(f"{size}, " for size in ordered[:-1]) + counted(ordered[-1], "robot")
        results = iter(play(trials, listed))
        points = []
        for size in ordered:
            steady = next(results)
            noisy = [next(results)["service"] for _ in range(self.noisy_runs)]
            figures = (steady[key] for key in ("done", "mean_wait_s", "utilisation", "total_cost"))
            points.append(Point(size, steady["service"], noisy, *figures))
        return points

    def _trials(self, size: int) -> list[Trial]:
        site = self.fleets.site(size)
        noisy = dataclasses.replace(self.trial, site=site, measure=self.level.measure)
        seeds = range(noisy.seed, noisy.seed + self.noisy_runs)
        steady = dataclasses.replace(noisy, noise=0.0)
        return [steady, *(dataclasses.replace(noisy, seed=seed) for seed in seeds)]

    def _document(self, curve: list[Point], ceiling: float) -> Summary:
        steady, noisy = (smallest(meets) for meets in self._verdicts(curve))
        noisy = noisy if self.noisy_runs else None
        return {
            "format_version": FORMAT_VERSION,
            "service_level": str(self.level),
            "target": self.level.share,
            "robots": steady,
            "fleet": self._make_up(steady),
            "robots_under_noise": noisy,
            "fleet_under_noise": self._make_up(noisy),
            "missions": len(self.trial.missions),
            "missions_counted": sum(map(self.level.covers, self.trial.missions)),
            "missions_impossible": sum(s == inf for s in self.fleets.quickest_s.values()),
            "ceiling": ceiling,
            "policy": self.trial.policy,
            "noise": self.trial.noise,
            "noisy_runs": self.noisy_runs,
            "curve": [point._asdict() | point.spread for point in curve],
        }

    def _make_up(self, size: int | None) -> dict[str, int] | None:
        return None if size is None else dict(sorted(Counter(self.fleets.models(size)).items()))
