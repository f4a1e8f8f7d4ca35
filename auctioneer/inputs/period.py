"""The two dates between which someone looks back."""

from datetime import datetime, timedelta
from math import inf
from zoneinfo import ZoneInfo

from common.errors import FieldError, InputError
from common.files.names import quoted
from common.files.numbers import PLAIN
from common.files.stamps import YEARS, split_stamp
from common.files.times import parse_time

FIRST, LAST = (datetime(year, 1, 1).timestamp() for year in (YEARS.start, YEARS.stop))


def parse_period(start: str | None, end: str | None, timezone: str) -> tuple[float, float]:
    """Raises FieldError. A date with no time is taken whole, at either end."""
    first = _moment("from", start, timezone) if start else -inf
    last = _moment("to", end, timezone) if end else inf
    if last <= first:
        raise FieldError("to", f"{quoted(end or '')} must come after {quoted(start or '')}")
    return first, last


def _moment(field: str, text: str, timezone: str) -> float:
    try:
        stamp = None if PLAIN.fullmatch(text.strip()) else split_stamp(text.strip())
        at = parse_time(text, timezone)
    except InputError as error:
        raise FieldError(field, str(error)) from error
    if (stamp and stamp.day is None) or not FIRST <= at <= LAST:
        raise FieldError(field, f"{quoted(text)} is no date; write it as YYYY-MM-DD")
    if field == "to" and stamp and stamp.clock_s is None:
        return (datetime.fromtimestamp(at, ZoneInfo(timezone)) + timedelta(days=1)).timestamp()
    return at
