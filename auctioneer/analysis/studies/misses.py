"""Stopping a replay once it has missed more due dates than the level allows."""

from collections.abc import Mapping, Sequence

from auctioneer.analysis.results.figures import Summary, served
from auctioneer.analysis.results.run import Outcome
from auctioneer.analysis.studies.service_level import ServiceLevel
from common.model.mission import Mission


class Hopeless(Exception):
    def __init__(self, figures: Summary) -> None:
        super().__init__(figures)
        self.figures = figures


class Misses:
    def __init__(self, level: ServiceLevel, missions: Sequence[Mission]) -> None:
        self._level = level
        self._ahead = sorted(filter(level.covers, missions), key=lambda mission: -mission.due)
        self._counted = len(self._ahead)
        self._missed = 0

    def watch(self, now: float, ended: Mapping[str, Outcome]) -> None:
        """Raises Hopeless, with the best service still possible and the share of dates passed."""
        level, ahead = self._level, self._ahead
        while ahead and not level.in_time(ahead[-1], now):
            outcome = ended.get(ahead.pop().id)
            done = served([outcome] if outcome else [])
            self._missed += not (done and level.in_time(done[0].mission, done[0].end))
        if not level.met_by(best := 1 - self._missed / self._counted):
            raise Hopeless({"service": best, "stopped": 1 - len(ahead) / self._counted})
