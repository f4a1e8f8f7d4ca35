"""What the report's charts draw, packed small: names by number, times from the run's start."""

from collections import defaultdict
from math import fsum, inf
from typing import Any

from auctioneer.analysis.results.figures import Served, Summary, time_span
from auctioneer.analysis.results.groups import by_hour
from auctioneer.analysis.results.run import EnergyUse, Move, Outcome, Run, Stay
from auctioneer.analysis.results.timeline import Span

# The kinds of bar that follow those of `Activity`, as timeline.js lists them.
LATE, CUT_SHORT = 4, 5


def chart_data(run: Run, summary: Summary, lanes: dict[str, list[Span]]) -> dict[str, Any]:
    first, last = time_span(run)
    packer = BarPacker(first)
    bars = [[packer.pack(span) for span in lane] for lane in lanes.values()]
    return {
        "zero": first,
        "span_s": last - first,
        "zone": run.site.timezone if run.dated else None,
        "lanes": [{"robot": name, "bars": lane} for name, lane in zip(lanes, bars, strict=True)],
        "names": list(packer.names),
        "hours": [group._asdict() for group in by_hour(run)],
        "robots": [{"id": name, **figures} for name, figures in summary["robots"].items()],
        "energy": _energy(run),
    }


class BarPacker:
    def __init__(self, zero: float) -> None:
        self._zero = zero
        self.names: dict[str, int] = {}

    def pack(self, span: Span) -> list[float | str]:
        """Start, end, kind, from, to; then a mission's id, family, priority, dates and result."""
        times = self._time(span.start), self._time(span.end)
        match span.source:
            case Move(origin=origin, destination=destination):
                return [*times, span.activity, self._name(origin), self._name(destination)]
            case Stay(place=place):
                return [*times, span.activity, self._name(place), self._name(place)]
            case Outcome(mission=mission, status=status):
                done = Served(mission, "", span.start, span.end)
                kind = CUT_SHORT if status != "done" else span.activity if done.on_time else LATE
                return [
                    *times,
                    kind,
                    self._name(mission.origin),
                    self._name(mission.destination),
                    mission.id,
                    self._name(mission.family or ""),
                    self._name(mission.priority or ""),
                    self._time(mission.preferred_start),
                    self._time(mission.due),
                    round(done.cost, 2) if status == "done" else status,
                ]

    def _time(self, at: float) -> float:
        return round((at - self._zero) * 10) / 10

    def _name(self, name: str) -> int:
        return self.names.setdefault(name, len(self.names))


def _energy(run: Run) -> list[dict[str, Any]]:
    """Budgets are by period, so a robot can be over in one and under in all taken together."""
    if not any(use.work_wh for use in run.energy):
        return []
    periods: dict[str, list[EnergyUse]] = defaultdict(list, {name: [] for name in run.site.robots})
    for use in run.energy:
        periods[use.robot].append(use)
    return [
        {
            "id": robot,
            "work_wh": fsum(use.work_wh for use in uses),
            "over_wh": fsum(max(use.work_wh - use.allowed_wh, 0.0) for use in uses),
            "budget_wh": _finite(fsum(use.allowed_wh for use in uses)) if uses else None,
            "periods": len(uses),
            "periods_over": sum(use.work_wh > use.allowed_wh for use in uses),
            "lowest_charge_wh": run.lowest_charge_wh.get(robot),
        }
        for robot, uses in periods.items()
    ]


def _finite(value: float) -> float | None:
    return value if value < inf else None
