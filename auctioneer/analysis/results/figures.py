"""The figures of summary.json."""

from collections import Counter
from collections.abc import Iterable
from math import fsum, inf
from statistics import fmean
from typing import Any, NamedTuple, get_args

from auctioneer.analysis.results.holdups import holdups
from auctioneer.analysis.results.run import Outcome, Run
from auctioneer.analysis.results.timeline import Activity, aboard, between, lanes
from auctioneer.analysis.results.ways import way_uses
from common.model.budget import energy_penalty
from common.model.criteria import lateness_cost, step_reward
from common.model.mission import Mission, Status

Summary = dict[str, Any]

FORMAT_VERSION = 1
# Times are written to the millisecond, so nothing finer makes a mission late.
ON_TIME_TOLERANCE_S = 1e-3
HOUR_S = 3600.0


class Served(NamedTuple):
    """A mission that was done."""

    mission: Mission
    robot: str
    start: float
    end: float

    @property
    def cost(self) -> float:
        return lateness_cost(self.mission, self.start, self.end)

    @property
    def on_time(self) -> bool:
        return self.end <= self.mission.due + ON_TIME_TOLERANCE_S


def served(outcomes: Iterable[Outcome]) -> list[Served]:
    return [
        Served(mission, robot or "", start, end)
        for mission, status, robot, start, end, _ in outcomes
        if status == "done" and start is not None and end is not None
    ]


def on_time_share(outcomes: Iterable[Outcome]) -> float | None:
    """Of the missions that were not cancelled, those done by their due date."""
    wanted = [outcome for outcome in outcomes if outcome.status != "cancelled"]
    return sum(done.on_time for done in served(wanted)) / len(wanted) if wanted else None


def time_span(run: Run) -> tuple[float, float]:
    """From the first request to the last end, but not from before the period asked about."""
    requests = [outcome.mission.requested for outcome in run.outcomes]
    times = [at for o in run.outcomes for at in (o.start, o.end) if at is not None]
    times += [attempt.end for attempt in run.attempts if attempt.end is not None]
    start = run.period[0] if run.period else -inf
    known = [max(at, start) for at in requests + times] or [start if start > -inf else 0.0]
    return min(known), max(known)


def summarise(run: Run) -> Summary:
    done = served(run.outcomes)
    counts = Counter(outcome.status for outcome in run.outcomes)
    summary = {
        "format_version": FORMAT_VERSION,
        "method": run.method,
        "criterion": run.site.objective.criterion,
        "missions": len(run.outcomes),
        "done": len(done),
        "statuses": {status: counts[status] for status in get_args(Status)},
        **_costs(run, done, unserved=counts["rejected"] + counts["waiting"]),
        "on_time_share": on_time_share(run.outcomes),
        **_delays(run, done),
        **_utilisation(run),
        "ways": {
            use.name: {"capacity": use.capacity, **use.total._asdict()}
            for use in way_uses(run, *time_span(run))
        },
        **run.extra_figures,
        "assumptions": run.assumptions,
    }
    return {key: rounded(value) for key, value in summary.items()}


def _costs(run: Run, done: list[Served], unserved: int) -> Summary:
    rules = run.site.rules(dated=run.dated)
    lateness = fsum(one.cost for one in done)
    energy = fsum(energy_penalty(rules, use.work_wh, use.allowed_wh) for use in run.energy)
    rejection = (rules.objective.rejection_cost or 0.0) * unserved
    reward = fsum(step_reward(one.mission, one.start, one.end) for one in done)
    return {
        "lateness_cost": lateness,
        "energy_cost": energy,
        "rejection_cost": rejection,
        "total_cost": lateness + energy + rejection,
        "step_reward": reward - energy,
    }


def _delays(run: Run, done: list[Served]) -> Summary:
    first_request = min((outcome.mission.requested for outcome in run.outcomes), default=0.0)
    start_delays_s = [one.start - one.mission.preferred_start for one in done]
    end_delays_s = [one.end - one.mission.due for one in done]
    return {
        "mean_wait_s": mean([one.start - one.mission.release for one in done]),
        "mean_start_delay_s": mean(start_delays_s),
        "min_start_delay_s": min(start_delays_s, default=None),
        "max_start_delay_s": max(start_delays_s, default=None),
        "mean_end_delay_s": mean(end_delays_s),
        "max_end_delay_s": max(end_delays_s, default=None),
        "done_in_first_hour": sum(one.end <= first_request + HOUR_S for one in done),
    }


def _utilisation(run: Run) -> Summary:
    first, last = time_span(run)
    done = Counter(outcome.robot for outcome in run.outcomes if outcome.status == "done")
    robots, held = {}, holdups(run)
    for robot, lane in lanes(run).items():
        spans, stands = between(lane, first, last), between(held.get(robot, []), first, last)
        spent = {
            f"{kind.name.lower()}_s": fsum(s for span, s in spans if span.activity == kind)
            for kind in Activity
        }
        busy_s = spent["mission_s"] + spent["empty_s"]
        robots[robot] = {
            "done": done[robot],
            **spent,
            "shared_s": fsum(s for span, s in spans if len(aboard(span)) > 1),
            "queued_s": fsum(s for holdup, s in stands if holdup.kind == "queue"),
            "work_wh": fsum(use.work_wh for use in run.energy if use.robot == robot),
            "lowest_charge_wh": run.lowest_charge_wh.get(robot),
            "utilisation": busy_s / (last - first) if last > first else 0.0,
        }
    return {
        "span_s": last - first,
        "utilisation": mean([robot["utilisation"] or 0.0 for robot in robots.values()]),
        "robots": robots,
    }


def mean(values: list[float]) -> float | None:
    return fmean(values) if values else None


def rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    return round(value, 6) + 0.0 if isinstance(value, float) else value
