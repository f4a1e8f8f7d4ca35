"""Figures as people read them, the same in the terminal and in the pages."""

from datetime import datetime
from zoneinfo import ZoneInfo

NO_VALUE = "-"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return NO_VALUE
    whole = round(abs(seconds))
    sign = "-" if seconds < 0 and whole else ""
    if whole < 60:
        return f"{sign}{whole} s"
    if whole < 3600:
        return f"{sign}{whole // 60} min {whole % 60:02} s"
    return f"{sign}{whole // 3600} h {whole % 3600 // 60:02} min"


def exact_seconds(seconds: float) -> str:
    return f"{seconds:,.2f}".rstrip("0").rstrip(".") + " s"


def moment(at: float, zone: str | None) -> str:
    """With no zone, the time from the trace's zero."""
    if zone is not None:
        return f"{datetime.fromtimestamp(at, ZoneInfo(zone)):%Y-%m-%d %H:%M:%S}"
    days, seconds = divmod(round(at), 86400)
    clock = f"{seconds // 3600:02}:{seconds % 3600 // 60:02}:{seconds % 60:02}"
    return f"day {days + 1:,}, {clock}" if days else clock


def percent(share: float | None) -> str:
    """Rounded down, so that a near miss never reads as a target met."""
    return NO_VALUE if share is None else f"{int(share * 1000 + 1e-6) / 10:.1f}%"


def amount(value: float | None) -> str:
    return NO_VALUE if value is None else f"{value:,.2f}"


def count(value: float | None) -> str:
    return NO_VALUE if value is None else f"{value:,.0f}"


def printable(text: str) -> str:
    """A name from a file must not drive the terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
