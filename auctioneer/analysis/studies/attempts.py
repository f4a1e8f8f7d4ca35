"""The replays that a sizing has made so far, and what they show of each fleet."""

from statistics import median

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.studies.search import smallest
from auctioneer.analysis.studies.service_level import ServiceLevel

# A fleet's replays are numbered: the one at the stated speeds, and then the noisy ones.
STEADY, FIRST_NOISY = 0, 1
Replay = tuple[int, int]
NO_GAIN = 0.01


class Attempts:
    def __init__(self, level: ServiceLevel, noisy_runs: int) -> None:
        self._level = level
        self.numbers = range(noisy_runs + 1)
        # By fleet size and number. One that was stopped has only `service`, its best case.
        self.results: dict[int, dict[int, Summary]] = {}

    def add(self, replay: Replay, result: Summary) -> None:
        self.results.setdefault(replay[0], {})[replay[1]] = result

    def missing(self, size: int) -> list[Replay]:
        return [(size, n) for n in self.numbers if n not in self.results.get(size, {})]

    def steady_verdicts(self) -> dict[int, bool]:
        return {s: self._met(own[STEADY]) for s, own in self.results.items() if STEADY in own}

    def noisy_verdicts(self) -> dict[int, bool]:
        """A fleet that has had a noisy replay is given the benefit of the doubt for the rest."""
        verdicts = {s: all(map(self._met, own.values())) for s, own in self.results.items()}
        tried = {s for s, own in self.results.items() if own.keys() != {STEADY}}
        return {size: met for size, met in verdicts.items() if size in tried or not met}

    def _met(self, result: Summary) -> bool:
        return self._level.met_by(result["service"])

    def whole(self, size: int) -> Summary | None:
        """The replay at the stated speeds, if it ran to its end."""
        result = self.results.get(size, {}).get(STEADY)
        return None if result is None or result.get("stopped") else result

    def best(self) -> Summary:
        wholes = filter(None, map(self.whole, sorted(self.results)))
        return max(wholes, key=lambda result: result["service"])

    def furthest(self) -> int:
        """The fleet whose replay at the stated speeds was stopped last."""
        return max(sorted(self.steady_verdicts()), key=lambda s: self.results[s][STEADY]["stopped"])

    def so_far(self) -> str:
        """To follow the title of the next replays."""
        if (steady := smallest(self.steady_verdicts())) is None:
            return f" (so far: more than {max(self.results)})" if self.results else ""
        return f" (so far: {steady} will do{self._so_far_under_noise()})"

    def _so_far_under_noise(self) -> str:
        verdicts = self.noisy_verdicts()
        if FIRST_NOISY not in self.numbers or not verdicts:
            return ""
        if (noisy := smallest(verdicts)) is None:
            return f"; under noise, more than {max(verdicts)}"
        return f"; under noise, {'perhaps ' if self.missing(noisy) else ''}{noisy}"

    def has_levelled_off(self) -> bool:
        """Whether the last robots added did next to nothing."""
        worst = {
            size: min(result.get("stopped") or 1 + result["service"] for result in own.values())
            for size, own in self.results.items()
        }
        *smaller, largest = sorted(worst)
        return bool(smaller) and worst[largest] <= max(worst[s] for s in smaller) + NO_GAIN

    def curve(self) -> list[Summary]:
        points = []
        for size, own in sorted(self.results.items()):
            if steady := self.whole(size):
                ended = [own[n] for n in sorted(own) if n != STEADY and not own[n].get("stopped")]
                noisy = [result["service"] for result in ended]
                # The best of a fleet's replays must not pass for all of them.
                spread = noisy if not self.missing(size) and len(ended) == len(own) - 1 else []
                figures = ("done", "mean_wait_s", "utilisation", "total_cost")
                points.append(
                    {
                        "robots": size,
                        "service": steady["service"],
                        "noisy": noisy,
                        **{key: steady[key] for key in figures},
                        "noisy_min": min(spread, default=None),
                        "noisy_median": median(spread) if spread else None,
                        "noisy_max": max(spread, default=None),
                    }
                )
        return points

    def ruled_out(self) -> list[Summary]:
        return [
            {"robots": size, "under_noise": number != STEADY, "stopped_at": result["stopped"]}
            for size, own in sorted(self.results.items())
            for number, result in sorted(own.items())
            if result.get("stopped")
        ]
