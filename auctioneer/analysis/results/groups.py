"""Lateness by family, by priority and by hour."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import datetime
from math import fsum
from typing import NamedTuple
from zoneinfo import ZoneInfo

from auctioneer.analysis.results.figures import served
from auctioneer.analysis.results.run import Outcome, Run
from common.model.mission import Mission

HOURS = 24
UNNAMED = "(none)"


class Group(NamedTuple):
    """Cancelled missions count nowhere."""

    name: str
    on_time: int
    late: int
    not_done: int
    cost: float
    worst_late_s: float | None

    @property
    def missions(self) -> int:
        return self.on_time + self.late + self.not_done

    @property
    def on_time_share(self) -> float | None:
        return self.on_time / self.missions if self.missions else None


def by_family(run: Run) -> list[Group]:
    return _costliest_first(_split(run, lambda mission: mission.family or UNNAMED))


def by_priority(run: Run) -> list[Group]:
    return _costliest_first(_split(run, lambda mission: mission.priority or UNNAMED))


def by_hour(run: Run) -> list[Group]:
    """By the hour of the day of the preferred start. Days are added together."""
    zone = ZoneInfo(run.site.timezone if run.dated else "UTC")

    def hour_at(at: float) -> int:
        return datetime.fromtimestamp(at, zone).hour if run.dated else int(at // 3600 % HOURS)

    parts = _split(run, lambda mission: f"{hour_at(mission.preferred_start):02}:00")
    if not parts:
        return []
    wished = [outcome.mission.preferred_start for outcome in run.outcomes]
    first = hour_at(min(wished)) if max(wished) - min(wished) < (HOURS - 1) * 3600 else 0
    names = [f"{(first + step) % HOURS:02}:00" for step in range(HOURS)]
    used = [position for position, name in enumerate(names) if name in parts]
    return [tally(name, parts.get(name, [])) for name in names[used[0] : used[-1] + 1]]


def tally(name: str, outcomes: Iterable[Outcome]) -> Group:
    wanted = [outcome for outcome in outcomes if outcome.status != "cancelled"]
    done = served(wanted)
    late_s = [one.end - one.mission.due for one in done if not one.on_time]
    return Group(
        name,
        on_time=len(done) - len(late_s),
        late=len(late_s),
        not_done=len(wanted) - len(done),
        cost=fsum(one.cost for one in done),
        worst_late_s=max(late_s, default=None),
    )


def _split(run: Run, name_of: Callable[[Mission], str]) -> dict[str, list[Outcome]]:
    parts = defaultdict(list)
    for outcome in run.outcomes:
        if outcome.status != "cancelled":
            parts[name_of(outcome.mission)].append(outcome)
    return parts


def _costliest_first(parts: dict[str, list[Outcome]]) -> list[Group]:
    groups = (tally(name, outcomes) for name, outcomes in parts.items())
    return sorted(groups, key=lambda group: (-group.cost, group.name))
