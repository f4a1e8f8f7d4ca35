"""How full each shared way was and how long robots waited for it, in all and by hour."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from math import fsum
from typing import NamedTuple
from zoneinfo import ZoneInfo

from auctioneer.analysis.results.run import Crossing, Run

HOUR_S = 3600
HOURS = 24


class Traffic(NamedTuple):
    passages: int
    # The share of its room that was taken, over the time.
    load: float
    mean_wait_s: float | None
    max_wait_s: float | None


class WayUse(NamedTuple):
    name: str
    capacity: int
    total: Traffic
    # By the hour of the day, in the order of the run. Days are added together.
    hours: dict[int, Traffic]


def way_uses(run: Run, first: float, last: float) -> list[WayUse]:
    """Those with the most waiting come first. A wait belongs to the hour in which it began."""
    crossings: dict[str, list[Crossing]] = {name: [] for name in run.site.map.layout.shared}
    for crossing in run.passages:
        crossings.setdefault(crossing.way, []).append(crossing)
        first, last = min(first, crossing.asked), max(last, crossing.end)
    if not crossings:
        return []
    clock = _Clock(run)
    covered_s = clock.seconds_by_hour([(first, last)])
    uses = [_use(run, name, own, clock, covered_s) for name, own in crossings.items()]
    return sorted(uses, key=lambda use: -use.total.passages * (use.total.mean_wait_s or 0.0))


class _Clock:
    def __init__(self, run: Run) -> None:
        self._zone = ZoneInfo(run.site.timezone) if run.dated else None

    def hour(self, at: float) -> int:
        return int(self._local(at) // HOUR_S % HOURS)

    def seconds_by_hour(self, spans: Sequence[tuple[float, float]]) -> dict[int, float]:
        seconds: dict[int, float] = defaultdict(float)
        for span in spans:
            for start, end in self._cut(*span):
                seconds[self.hour((start + end) / 2)] += end - start
        return seconds

    def _cut(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        while start < end:
            cut = min(round(start + HOUR_S - self._local(start) % HOUR_S), end)
            yield start, cut
            start = cut

    def _local(self, at: float) -> float:
        offset = self._zone and datetime.fromtimestamp(at, self._zone).utcoffset()
        return at + offset.total_seconds() if offset else at


def _use(
    run: Run, name: str, own: list[Crossing], clock: _Clock, covered_s: dict[int, float]
) -> WayUse:
    # A way that the site file has lost since is taken to have held one robot.
    capacity = run.site.map.layout.shared.get(name, 1)
    held_s = clock.seconds_by_hour([(one.start, one.end) for one in own])
    asked = defaultdict(list)
    for one in own:
        asked[clock.hour(one.asked)].append(one)
    total = _traffic(own, fsum(held_s.values()), capacity * fsum(covered_s.values()))
    hours = {h: _traffic(asked[h], held_s[h], capacity * s) for h, s in covered_s.items()}
    return WayUse(name, capacity, total, hours)


def _traffic(crossings: list[Crossing], held_s: float, room_s: float) -> Traffic:
    waits_s = [one.start - one.asked for one in crossings]
    mean_s = fsum(waits_s) / len(waits_s) if waits_s else None
    load = held_s / room_s if room_s else 0.0
    return Traffic(len(waits_s), load, mean_s, max(waits_s, default=None))
