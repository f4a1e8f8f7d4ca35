"""When each robot is on shift, over the days of a trace."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import timedelta
from functools import cache
from math import inf
from zoneinfo import ZoneInfo

from auctioneer.inputs.traces.events import FleetEvent
from common.errors import InputError
from common.files.stamps import DAY_S
from common.files.times import WALL_EPOCH, wall_time_s
from common.model.mission import Mission
from common.model.shifts import Shift
from common.model.site import Site

MAX_DAYS = 3660
# 1 January 1970.
THURSDAY = 3


class Rota:
    """A trace with no dates begins at midnight on a Monday."""

    def __init__(self, site: Site, missions: Sequence[Mission], *, dated: bool) -> None:
        self._zone = ZoneInfo(site.timezone) if dated else None
        self._first = min((mission.requested for mission in missions), default=0.0)
        self._last = max((max(m.release, m.latest_end) for m in missions), default=0.0)
        if site.shifts and self._last - self._first > MAX_DAYS * DAY_S:
            raise InputError(f"with shifts, a trace may span {MAX_DAYS:,} days; split it")
        periods_of = cache(self._periods_of)
        self._periods = {
            name: periods_of(shifts) for name, shifts in site.shifts.items() if name in site.robots
        }

    def wait_s(self, robot: str, at: float) -> float:
        """Until it is next on shift."""
        if (periods := self._periods.get(robot)) is None:
            return 0.0
        index = bisect_right(periods, at, key=lambda period: period[1])
        return max(periods[index][0] - at, 0.0) if index < len(periods) else inf

    def events(self) -> list[FleetEvent]:
        """A robot whose first event is a join is absent until then."""
        events = []
        for robot, periods in self._periods.items():
            for start, end in periods:
                if start > self._first:
                    events.append(FleetEvent(start, "join", robot))
                events.append(FleetEvent(end, "leave", robot))
        return sorted(events, key=lambda event: event.at)

    def _periods_of(self, shifts: tuple[Shift, ...]) -> list[tuple[float, float]]:
        """Shifts that touch are one period. They go on after the trace, for what is left over."""
        days_after = 2 if all(len(shift.weekdays) == 7 for shift in shifts) else 8
        first, last = (int(self._wall_s(at) // DAY_S) for at in (self._first, self._last))
        spans = sorted(
            (self._at(day * DAY_S + shift.start_s), self._at(day * DAY_S + shift.end_s))
            for day in range(first - 1, last + days_after)
            for shift in shifts
            if (day + (THURSDAY if self._zone else 0)) % 7 in shift.weekdays
        )
        periods: list[tuple[float, float]] = []
        for start, end in spans:
            if periods and start <= periods[-1][1]:
                periods[-1] = periods[-1][0], max(end, periods[-1][1])
            elif end > max(start, self._first):
                periods.append((start, end))
        return periods

    def _wall_s(self, at: float) -> float:
        return wall_time_s(at, self._zone) if self._zone else at

    def _at(self, wall_s: float) -> float:
        if self._zone is None:
            return wall_s
        return (WALL_EPOCH + timedelta(seconds=wall_s)).replace(tzinfo=self._zone).timestamp()
