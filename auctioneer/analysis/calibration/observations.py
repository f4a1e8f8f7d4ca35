"""The stretches of a log whose length the site file should predict."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple
from zoneinfo import ZoneInfo

from auctioneer.analysis.results.figures import Served
from auctioneer.inputs.traces.missions import Trace
from common.files.problems import counted
from common.files.stamps import DAY_S
from common.files.times import wall_time_s
from common.model.site import Site

# One day in this many is kept back, to test the fit on.
TEST_EVERY = 3


class Observation(NamedTuple):
    """A mission from its start to its end, or the empty trip before one."""

    loaded: bool
    route: tuple[str, ...]
    # Empty if the log does not say.
    robot: str
    # The family whose service_s it takes, if any, and the time that is not to be fitted.
    family: str | None
    fixed_s: float
    start: float
    seconds: float


def logged(trace: Trace) -> list[Served]:
    carriers = {name for crew in trace.crews.values() for name in crew}
    times = ((m, trace.actuals[m.id]) for m in trace.missions if m.id in trace.actuals)
    return [
        Served(mission, trace.actual_robots.get(mission.id, ""), start, end)
        for mission, (start, end) in times
        if start is not None and end is not None and mission.id not in carriers
    ]


def observations(site: Site, trace: Trace, done: list[Served]) -> list[Observation]:
    own_service = {request.id for request in trace.requests if request.service_s is not None}
    router, found = site.map.router(1.0), []
    for before, one in _alone(done):
        mission = one.mission
        usual = mission.family in site.families and mission.id not in own_service
        fixed_s = mission.drop_s + len(mission.confirm) * mission.confirm_wait_s
        fixed_s += 0.0 if usual else mission.service_s
        family, seconds = mission.family if usual else None, one.end - one.start
        found.append(
            Observation(True, mission.route, one.robot, family, fixed_s, one.start, seconds)
        )
        # With the next job waiting already, the robot had no reason to linger.
        if (
            before
            and mission.release <= before.end
            and before.mission.destination != mission.origin
        ):
            route, seconds = (before.mission.destination, mission.origin), one.start - before.end
            found.append(Observation(False, route, one.robot, None, 0.0, before.end, seconds))
    return [one for one in found if all(router.seconds(*leg) < inf for leg in pairwise(one.route))]


def _alone(done: list[Served]) -> Iterator[tuple[Served | None, Served]]:
    """Those that shared their robot with no other, each with the robot's mission before it."""
    by_robot = defaultdict(list)
    for one in sorted(done, key=lambda one: (one.start, one.end)):
        by_robot[one.robot].append(one)
    yield from ((None, one) for one in by_robot.pop("", ()))
    for sequence in by_robot.values():
        last: Served | None = None
        for one, following in zip(sequence, [*sequence[1:], None], strict=True):
            is_free = last is None or last.end <= one.start
            if is_free and (following is None or one.end <= following.start):
                yield last, one
            last = one if last is None or one.end >= last.end else last


def split(
    found: list[Observation], zone: str | None
) -> tuple[list[Observation], list[Observation], str]:
    """Those to fit, those to test on, and what the second are."""

    def day(one: Observation) -> float:
        return (wall_time_s(one.start, ZoneInfo(zone)) if zone else one.start) // DAY_S

    counts: dict[float, int] = defaultdict(int)
    for one in found:
        counts[day(one)] += 1
    # A few jobs past midnight are no day of their own.
    days = sorted(day for day, count in counts.items() if count * 10 >= max(counts.values()))
    if len(days) > 1:
        kept = set(days[::-TEST_EVERY])
        tested = f"{len(kept):,} of {counted(len(days), 'day')}"
        return (
            [o for o in found if day(o) not in kept],
            [o for o in found if day(o) in kept],
            tested,
        )
    ordered = sorted(found, key=lambda one: one.start)
    cut = len(ordered) - len(ordered) // TEST_EVERY
    return ordered[:cut], ordered[cut:], "the last third of the log's only day"
