"""A shift as people write it: `07:00-15:00`, or `Mon-Fri 22h00-06h00`."""

import re

from common.errors import InputError
from common.files.names import fold, quoted
from common.files.stamps import DAY_S, split_stamp
from common.model.shifts import Shift

DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
UNTIL = r" ?(?:[-\u2013\u2014]|\bto\b) ?"
SHIFT = re.compile(rf"(\D*)(\d.*?){UNTIL}(\d.*)")


def parse_shift(text: str) -> Shift:
    """One that ends at or before its start ends on the next day."""
    if not (parts := SHIFT.fullmatch(fold(text[:200]))):
        raise _no_shift(text)
    start_s, end_s = (_clock_s(clock, text) % DAY_S for clock in parts.group(2, 3))
    end_s += DAY_S if end_s <= start_s else 0
    if not (days := parts[1].strip(" ,:")):
        return Shift(start_s, end_s)
    weekdays: set[int] = set()
    for span in re.split(r"[,;/ ]+", re.sub(UNTIL, "-", days)):
        first, _, last = span.partition("-")
        begin, end = _weekday(first, text), _weekday(last or first, text)
        weekdays.update((begin + step) % 7 for step in range((end - begin) % 7 + 1))
    return Shift(start_s, end_s, frozenset(weekdays))


def _clock_s(clock: str, text: str) -> float:
    if clock.isdecimal():
        clock = f"{clock}:00" if len(clock) < 3 else f"{clock[:-2]}:{clock[-2:]}"
    try:
        stamp = split_stamp(clock)
    except InputError as error:
        raise _no_shift(text) from error
    if stamp.day or stamp.offset is not None or stamp.clock_s is None:
        raise _no_shift(text)
    return stamp.clock_s


def _weekday(word: str, text: str) -> int:
    found = [number for number, day in enumerate(DAYS) if day.startswith(word.rstrip("."))]
    if len(found) != 1:
        raise _no_shift(text)
    return found[0]


def _no_shift(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} is not a shift; write one like 07:00-15:00, or Mon-Fri 22:00-06:00"
    )
