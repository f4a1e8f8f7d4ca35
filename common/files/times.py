"""From what a clock on the wall showed to Unix time."""

from datetime import datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from common.errors import InputError
from common.files.names import quoted
from common.files.numbers import PLAIN
from common.files.stamps import DAY_S, Stamp, readings, split_stamp
from common.model.units import MAX_TIME

# A clock time this little before the moment that it follows is late, not tomorrow's.
LOOK_BACK_S = 2 * 3600
# Clocks change on a quarter of an hour, so the offset holds for that long.
QUARTER_S = 900
WALL_EPOCH = datetime(1970, 1, 1)


def parse_time(text: str, timezone: str = "UTC", *, now: float | None = None) -> float:
    """One time on its own: plain seconds, a date-time, or a clock time.

    A clock time is the next such time from two hours before `now`; without `now`, it is
    seconds since midnight.
    """
    text = text.strip()
    if PLAIN.fullmatch(text):
        if abs(seconds := float(text)) > MAX_TIME:
            raise InputError(f"{quoted(text)} is too large for a time in seconds")
        return seconds
    stamp, zone = split_stamp(text), ZoneInfo(timezone)
    if stamp.day is not None:
        days = {day for order, day in readings(stamp.day).items() if order != "ymd"}
        if len(days) != 1:
            raise InputError(f"{quoted(text)} could be day or month first; write it as YYYY-MM-DD")
        wall_s = days.pop() * DAY_S + (stamp.clock_s or 0.0)
    elif now is None:
        return stamp.clock_s or 0.0
    else:
        wall_s = next_wall_s(stamp.clock_s or 0.0, wall_time_s(now, zone))
    moments = instants(wall_s, stamp, zone)
    if len(moments) > 1:
        raise InputError(f"{quoted(text)} comes twice in {zone}; add its offset, such as +01:00")
    return moments[0]


def wall_time_s(at: float, zone: ZoneInfo) -> float:
    """Wall time counts seconds since 1970 as if the zone were UTC."""
    return (datetime.fromtimestamp(at, zone).replace(tzinfo=None) - WALL_EPOCH).total_seconds()


def next_wall_s(clock_s: float, after_wall_s: float) -> float:
    return next_clock_s(clock_s, after_wall_s - LOOK_BACK_S)


def next_clock_s(clock_s: float, from_wall_s: float) -> float:
    """The first wall time, from `from_wall_s` on, at which a clock shows `clock_s`."""
    return clock_s - (clock_s - from_wall_s) // DAY_S * DAY_S


def instants(wall_s: float, stamp: Stamp, zone: ZoneInfo) -> tuple[float, ...]:
    """Two in the hour that comes twice, when the clocks go back; else one."""
    if isinstance(stamp.offset, float):
        return (wall_s - stamp.offset,)
    (before, name_before), (after, name_after) = _offsets(wall_s // QUARTER_S * QUARTER_S, zone)
    if before < after:
        raise InputError(
            f"{_shown(wall_s)} does not exist in {zone}, where the clocks went forward; "
            "correct it, or the site's timezone"
        )
    if stamp.offset is None:
        return (wall_s - before,) if before == after else (wall_s - before, wall_s - after)
    if stamp.offset not in (name_before, name_after):
        raise InputError(
            f"{zone} is not on {stamp.offset} at {_shown(wall_s)}; "
            "correct the site's timezone, or write an offset such as +01:00"
        )
    return (wall_s - (before if stamp.offset == name_before else after),)


@lru_cache(maxsize=4096)
def _offsets(wall_s: float, zone: ZoneInfo) -> list[tuple[float, str | None]]:
    folds = ((WALL_EPOCH + timedelta(seconds=wall_s)).replace(fold=fold) for fold in (0, 1))
    return [((zone.utcoffset(at) or timedelta()).total_seconds(), zone.tzname(at)) for at in folds]


def _shown(wall_s: float) -> str:
    return str(WALL_EPOCH + timedelta(seconds=wall_s))
