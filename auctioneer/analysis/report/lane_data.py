"""One robot's part of the timeline, as rows of bars. No two bars of a row overlap."""

from math import fsum
from typing import Any

from auctioneer.analysis.results.figures import Served
from auctioneer.analysis.results.holdups import Holdup
from auctioneer.analysis.results.run import Move, Run, Stay
from auctioneer.analysis.results.timeline import Activity, Ride, Span, aboard

# The kinds of bar that follow those of `Activity`, as lanes.js lists them.
LATE, CUT_SHORT, QUEUE, HELD, FILL = range(4, 9)

# Start, end, kind, from, to; then a mission's id, family, priority, dates, result and load.
Bar = list[Any]


class LanePacker:
    def __init__(self, run: Run, zero: float) -> None:
        self._robots = run.site.robots
        self._zero = zero
        self._has_loads = any(outcome.mission.load for outcome in run.outcomes)
        self.names: dict[str, int] = {}

    def lane(
        self, robot: str, spans: list[Span], rides: list[Ride], holdups: list[Holdup]
    ) -> dict[str, Any]:
        """Missions that may ride together get a track each, and the rest the whole lane."""
        tracks: list[list[Bar]] = []
        bars = [
            self._step(span, span.source) for span in spans if isinstance(span.source, Move | Stay)
        ]
        for ride in rides:
            bar = self._mission(ride)
            (_free_track(tracks, bar) if ride.outcome.mission.load else bars).append(bar)
        loaded = [span for span in spans if self._has_loads and aboard(span)]
        known = self._robots.get(robot)
        capacity = known.capacity if known else max((_load(s, 1.0) for s in loaded), default=1.0)
        return {
            "robot": robot,
            "capacity": capacity,
            "bars": sorted(bars, key=lambda bar: bar[:2]),
            "tracks": tracks,
            "holdups": [self._holdup(holdup) for holdup in holdups],
            "fill": [[*self._times(span), FILL, _load(span, capacity)] for span in loaded],
        }

    def _step(self, span: Span, step: Move | Stay) -> Bar:
        ends = (step.origin, step.destination) if isinstance(step, Move) else (step.place,) * 2
        return [*self._times(span), span.activity, *map(self._name, ends)]

    def _holdup(self, holdup: Holdup) -> Bar:
        kind, where = QUEUE if holdup.kind == "queue" else HELD, self._name(holdup.where)
        return [*self._times(holdup), kind, where, where]

    def _mission(self, ride: Ride) -> Bar:
        mission, status = ride.outcome.mission, ride.outcome.status
        done = Served(mission, "", ride.start, ride.end)
        kind = Activity.MISSION if done.on_time else LATE
        kind = kind if status in ("done", "running") else CUT_SHORT
        return [
            *self._times(ride),
            kind,
            self._name(mission.origin),
            self._name(mission.destination),
            mission.id,
            self._name(mission.family or ""),
            self._name(mission.priority or ""),
            self._time(mission.preferred_start),
            self._time(mission.due),
            round(done.cost, 2) if status == "done" else status,
            *([mission.load] if mission.load else []),
        ]

    def _times(self, one: Span | Ride | Holdup) -> tuple[float, float]:
        return self._time(one.start), self._time(one.end)

    def _time(self, at: float) -> float:
        return round((at - self._zero) * 10) / 10

    def _name(self, name: str) -> int:
        return self.names.setdefault(name, len(self.names))


def _free_track(tracks: list[list[Bar]], bar: Bar) -> list[Bar]:
    for track in tracks:
        if track[-1][1] <= bar[0]:
            return track
    tracks.append([])
    return tracks[-1]


def _load(span: Span, capacity: float) -> float:
    return round(fsum(outcome.mission.load or capacity for outcome in aboard(span)), 6)
