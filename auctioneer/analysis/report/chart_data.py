"""What the report's charts draw, packed small: names by number, times from the run's start."""

from collections import defaultdict
from math import fsum, inf
from typing import Any

from auctioneer.analysis.report.lane_data import LanePacker
from auctioneer.analysis.results.figures import Summary, time_span
from auctioneer.analysis.results.groups import by_hour
from auctioneer.analysis.results.holdups import holdups
from auctioneer.analysis.results.run import EnergyUse, Run
from auctioneer.analysis.results.timeline import Span, rides


def chart_data(run: Run, summary: Summary, lanes: dict[str, list[Span]]) -> dict[str, Any]:
    first, last = time_span(run)
    packer, ridden, held = LanePacker(run, first), rides(run), holdups(run)
    packed = [
        packer.lane(name, spans, ridden.get(name, []), held.get(name, []))
        for name, spans in lanes.items()
    ]
    return {
        "zero": first,
        "span_s": last - first,
        "zone": run.site.timezone if run.dated else None,
        "lanes": packed,
        "names": list(packer.names),
        "hours": [group._asdict() for group in by_hour(run)],
        "robots": [{"id": name, **figures} for name, figures in summary["robots"].items()],
        "energy": _energy(run),
    }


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
