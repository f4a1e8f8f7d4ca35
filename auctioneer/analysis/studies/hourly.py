"""What a fleet has to do in each hour of the day, over all the days of a run."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from zoneinfo import ZoneInfo

from auctioneer.analysis.results.figures import HOUR_S, Summary, served
from auctioneer.analysis.results.run import Run
from auctioneer.inputs.rota import Rota
from common.files.times import wall_time_s
from common.model.mission import Mission


def need_by_hour(run: Run, kept: Callable[[Mission], bool | None]) -> list[Summary]:
    """`kept` tells whether a mission was in time, or None if it does not count."""
    zone = ZoneInfo(run.site.timezone)

    def wall_s(at: float) -> float:
        return wall_time_s(at, zone) if run.dated else at

    missions = [outcome.mission for outcome in run.outcomes]
    released = defaultdict(list)
    for mission in missions:
        released[int(wall_s(mission.release) // HOUR_S) % 24].append(mission)
    busy_s: dict[int, float] = defaultdict(float)
    most: dict[int, int] = defaultdict(int)
    for start, end, robots in _at_work(run):
        start, end = wall_s(start), wall_s(start) + end - start
        for hour in range(int(start // HOUR_S), -int(-end // HOUR_S)):
            within_s = min(end, (hour + 1) * HOUR_S) - max(start, hour * HOUR_S)
            busy_s[hour % 24] += robots * within_s
            most[hour % 24] = max(most[hour % 24], robots)
    days = len({wall_s(mission.release) // (24 * HOUR_S) for mission in missions})
    rota = Rota(run.site, missions, dated=run.dated)

    def row(hour: int) -> Summary:
        verdicts = [verdict for m in released[hour] if (verdict := kept(m)) is not None]
        on_shift = (
            sum(not rota.wait_s(robot, mission.release) for robot in run.site.robots)
            for mission in released[hour]
        )
        return {
            "hour": hour,
            "missions": len(released[hour]),
            "service": sum(verdicts) / len(verdicts) if verdicts else None,
            "busy_mean": round(busy_s[hour] / HOUR_S / days, 3),
            "busy_most": most[hour],
            "on_shift": min(on_shift, default=None),
        }

    return [row(hour) for hour in sorted({*released, *most})]


def _at_work(run: Run) -> Iterator[tuple[float, float, int]]:
    """Stretches of time, with how many robots are on a mission or on the way to one."""
    spans = [(one.robot, one.start, one.end) for one in served(run.outcomes)]
    spans += [(move.robot, move.start, move.end) for move in run.moves]
    changes = sorted(c for robot, a, b in spans for c in ((a, 1, robot), (b, -1, robot)))
    tasks: Counter[str] = Counter()
    robots = 0
    for (at, step, robot), (until, _, _) in pairwise(changes):
        robots += (tasks[robot] + step > 0) - (tasks[robot] > 0)
        tasks[robot] += step
        if robots and until > at:
            yield at, until, robots
