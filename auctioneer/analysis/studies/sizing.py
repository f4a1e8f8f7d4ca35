"""The smallest fleet that meets a service level, and the curve that leads to it."""

import dataclasses
from collections import Counter
from dataclasses import dataclass
from math import inf

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.studies.attempts import FIRST_NOISY, STEADY, Attempts, Replay
from auctioneer.analysis.studies.fleets import Fleets
from auctioneer.analysis.studies.obstacles import obstacles
from auctioneer.analysis.studies.search import around, next_sizes, smallest
from auctioneer.analysis.studies.service_level import ServiceLevel
from auctioneer.analysis.studies.trials import Player, Trial
from auctioneer.analysis.studies.way_limit import queued_for, with_open_ways
from auctioneer.inputs.traces.missions import Trace
from common.files.problems import counted

FORMAT_VERSION = 1
# With no limit given, the search gives up at this multiple of its first guess, or at this size.
GUESSES_TRIED = 5
LEAST_LIMIT = 20


@dataclass(frozen=True, kw_only=True)
class Sizing:
    trace: Trace
    # Its noise and first seed are those of the noisy replays.
    trial: Trial
    level: ServiceLevel
    fleets: Fleets
    noisy_runs: int
    max_robots: int | None = None
    # Whether every fleet that is tried gets all its replays, each to its end.
    thorough: bool = True

    @property
    def _most(self) -> int:
        usual = (GUESSES_TRIED * self.fleets.first_guess, LEAST_LIMIT, len(self.trial.site.robots))
        return self.max_robots or max(usual)

    def answer(self, play: Player) -> Summary:
        attempts = Attempts(self.level, self.noisy_runs)
        ceiling = self.level.ceiling(self.trial.missions, self.fleets.quickest_s)
        guess = min(self.fleets.first_guess, self._most)
        if not self.level.met_by(ceiling):
            sizes = around(guess, self.fleets.least, self._most) if self.thorough else {guess}
            self._play({(size, STEADY) for size in sizes}, attempts, play, whole=True)
            return self._document(attempts, ceiling)
        # The two searches run side by side, so that neither leaves a core idle.
        replays = {(guess, number) for number in attempts.numbers[: FIRST_NOISY + 1]}
        while replays:
            self._play(replays, attempts, play, whole=self.thorough)
            replays = self._next_steady(attempts) | self._next_noisy(attempts)
        if not attempts.curve():
            self._play({(attempts.furthest(), STEADY)}, attempts, play, whole=True)
        return self._document(attempts, ceiling) | {"way_limit": self._way_limit(attempts, play)}

    def _next_steady(self, attempts: Attempts) -> set[Replay]:
        return {(size, STEADY) for size in self._next_sizes(attempts.steady_verdicts())}

    def _next_noisy(self, attempts: Attempts) -> set[Replay]:
        """One seed finds the likely answer, and the others confirm it or rule it out."""
        start, verdicts = smallest(attempts.steady_verdicts()), attempts.noisy_verdicts()
        if not self.noisy_runs:
            return set()
        if start is None:
            # The first fleet to meet the level will need this replay next.
            return {(size, FIRST_NOISY) for size, _ in self._next_steady(attempts)}
        enough = smallest(verdicts)
        if enough is None and all(size < start for size in verdicts):
            return {(start, FIRST_NOISY)}
        if enough is None:
            # The fleets that failed with no noise must not lengthen the stride.
            verdicts = {size: met for size, met in verdicts.items() if size >= start}
        is_likely = enough is not None and (enough - 1 in verdicts or enough == self.fleets.least)
        if enough and is_likely and (missing := attempts.missing(enough)):
            # Twice as many as have passed, since each makes a failure less likely; and the one
            # at the stated speeds last, as it is the least likely to fail.
            missing.sort(key=lambda replay: replay[1] == STEADY)
            return set(missing[: 2 * (len(attempts.numbers) - len(missing))])
        return {(size, FIRST_NOISY) for size in self._next_sizes(verdicts)}

    def _next_sizes(self, verdicts: dict[int, bool]) -> set[int]:
        """Those above the answer only draw the curve."""
        sizes, enough = next_sizes(verdicts, self.fleets.least, self._most), smallest(verdicts)
        return {size for size in sizes if self.thorough or enough is None or size < enough}

    def _play(self, replays: set[Replay], attempts: Attempts, play: Player, *, whole: bool) -> None:
        if self.thorough:
            replays = {replay for size, _ in replays for replay in attempts.missing(size)}
        ordered, sizes = sorted(replays), sorted({size for size, _ in replays})
        fleets = "".join(f"{size}, " for size in sizes[:-1]) + counted(sizes[-1], "robot")
        title = f"Trying {fleets}{attempts.so_far()}"
        trials = [self._trial(*replay, whole=whole) for replay in ordered]
        for replay, result in zip(ordered, play(trials, title), strict=True):
            attempts.add(replay, result)

    def _trial(self, size: int, number: int, *, whole: bool) -> Trial:
        return dataclasses.replace(
            self.trial,
            site=self.fleets.site(size),
            measure=self.level.measure,
            must_meet=None if whole else self.level,
            noise=0.0 if number == STEADY else self.trial.noise,
            seed=self.trial.seed + max(number - FIRST_NOISY, 0),
        )

    def _way_limit(self, attempts: Attempts, play: Player) -> Summary | None:
        """Where no fleet will do, the largest is replayed once more, with no queues."""
        is_steady = smallest(attempts.steady_verdicts()) is not None
        is_noisy = not self.noisy_runs or smallest(attempts.noisy_verdicts()) is not None
        if (is_steady and is_noisy) or not self.trial.site.map.layout.shared:
            return None
        size = max(attempts.results)
        number, _ = min(attempts.results[size].items(), key=lambda item: item[1]["service"])
        trial = self._trial(size, number if is_steady else STEADY, whole=True)
        opened = dataclasses.replace(trial, site=with_open_ways(trial.site))
        [free] = play([opened], f"Trying {counted(size, 'robot')} with no queues")
        ways = queued_for((attempts.whole(size) or attempts.best())["ways"])
        return {
            "robots": size,
            "under_noise": is_steady,
            "service": free["service"],
            "is_limit": bool(ways) and self.level.met_by(free["service"]),
            "levelled_off": attempts.has_levelled_off(),
            "ways": ways,
        }

    def _document(self, attempts: Attempts, ceiling: float) -> Summary:
        steady = smallest(attempts.steady_verdicts())
        noisy = smallest(attempts.noisy_verdicts()) if self.noisy_runs else None
        curve = attempts.curve()
        shown = steady or max(curve, key=lambda point: point["service"])["robots"]
        example = attempts.whole(shown) or {}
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
            "obstacles": obstacles(self.trace, self.level, self.fleets),
            "ways": example["ways"],
            "way_limit": None,
            "policy": self.trial.policy,
            "noise": self.trial.noise,
            "noisy_runs": self.noisy_runs,
            "most_tried": max(attempts.results),
            "curve": curve,
            "ruled_out": attempts.ruled_out(),
            "hours_robots": shown,
            "hours": example["hours"],
            "not_done": example["not_done"],
            "assumptions": [*example["assumptions"], *self._assumptions()],
        }

    def _assumptions(self) -> list[str]:
        found = [
            "a larger fleet is copies of the site's robots, with no more chargers; see --robot"
        ]
        if self.noisy_runs:
            noise = f"{self.trial.noise * 100:g}%"
            found.append(f"noisy replays overrun by about {noise}; see --noise, --runs and --seed")
        return found

    def _make_up(self, size: int | None) -> dict[str, int] | None:
        return None if size is None else dict(sorted(Counter(self.fleets.models(size)).items()))
