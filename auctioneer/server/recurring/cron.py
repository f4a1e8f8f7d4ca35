"""When a cron expression falls due.

As in Debian's cron, a fixed time of day comes once on every day: when the clocks go forward past
it, at the change; when they go back over it, the first time round.
"""

from collections.abc import Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError

from common.errors import FieldError

NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
}
SYNTAX = "give minute, hour, day of month, month and day of week, as in '30 7 * * mon-fri'"


def checked(expression: str, now: float) -> str:
    """The expression in its five fields. Raises FieldError."""
    fields = NICKNAMES.get(expression.strip().lower(), expression).split()
    if len(fields) != 5:
        raise FieldError("cron", f"{expression!r} has {len(fields)} fields; {SYNTAX}")
    try:
        first = next(occurrences(" ".join(fields), "UTC", now), None)
    except CronSimError as error:
        raise FieldError("cron", f"{str(error).lower()} in {expression!r}; {SYNTAX}") from None
    if first is None:
        raise FieldError("cron", f"{expression!r} never falls due")
    return " ".join(fields)


def occurrences(expression: str, zone: str, after: float) -> Iterator[float]:
    for moment in CronSim(expression, datetime.fromtimestamp(after, ZoneInfo(zone))):
        # Within a repeated hour, the first answer may lie in the past.
        if moment.timestamp() > after:
            yield moment.timestamp()


def in_words(expression: str) -> str:
    return CronSim(expression, datetime.min).explain()


def local_minute(at: float, zone: str) -> str:
    """The offset tells the two halves of a repeated hour apart."""
    return datetime.fromtimestamp(at, ZoneInfo(zone)).isoformat(timespec="minutes")
