"""Numbers and quantities, in whichever way a file writes them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Literal

from common.errors import InputError
from common.files.names import quoted

DecimalMark = Literal["point", "comma"]
Units = Mapping[str, float]

SECONDS: Units = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("min", "mins", "mn", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hour", "hours"), 3600.0),
    "ms": 0.001,
}
METRES: Units = {
    **dict.fromkeys(("m", "metres", "meters"), 1.0),
    **{"km": 1000.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048},
}
WATT_HOURS: Units = {"wh": 1.0, "kwh": 1000.0, "j": 1 / 3600, "kj": 1 / 3.6}

PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.I)
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
WITH_POINT = re.compile(r"[+-]?(\d+|[1-9]\d{0,2}([, ']\d{3})+)?(\.\d*)?(e[+-]?\d+)?", re.I)
WITH_COMMA = re.compile(r"[+-]?(\d+|[1-9]\d{0,2}([. ']\d{3})+)?(,\d*)?(e[+-]?\d+)?", re.I)
WITH_UNIT = re.compile(r"(.*\d) ?([a-z]+)\.?", re.I)
CLOCK_DURATION = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
HOURS_AND_MINUTES = re.compile(r"(\d{1,4}) ?h ?([0-5]?\d) ?(?:min|mn|m)?", re.I)
MAX_LENGTH = 60


class Exact(str):
    """A number that its file stored as a number, so that its point is a decimal point."""


class NumberReader:
    """Only the likes of 1.234 and 1,234 can be read in two ways; the other cells settle them."""

    def __init__(
        self, cells: Iterable[str], delimiter: str, mark: DecimalMark | None, option: str
    ) -> None:
        self._option = option
        self._stated = mark
        self._mark = mark or _mark_shown(cells)
        # Semicolons are how a spreadsheet saves where the comma is the decimal mark.
        self._point_is_usual = delimiter != ";"

    def number(self, text: str) -> float:
        if isinstance(text, Exact) or (text.isascii() and text.isdigit()):
            value = float(text)
        else:
            value = self._written_number(text)
        if not math.isfinite(value):
            raise InputError(f"{quoted(text)} is not a finite number")
        return value

    def quantity(self, text: str, units: Units, unit: str | None = None) -> float:
        """In the base unit. A unit in the cell comes before the column's `unit`."""
        if not text.isdigit() and len(text) <= MAX_LENGTH:
            if units is SECONDS and (seconds := _duration(text, unit)) is not None:
                return seconds
            if (typed := WITH_UNIT.fullmatch(_plain(text))) and typed[2].lower() in units:
                text, unit = typed[1], typed[2].lower()
        return self.number(text) * (units[unit] if unit else 1.0)

    def _written_number(self, written: str) -> float:
        text = _plain(written)
        mark = self._stated or _own_mark(text) or self._mark
        if mark is None and EITHER_WAY.fullmatch(text):
            if "," in text or not self._point_is_usual:
                raise InputError(
                    f"{quoted(written)} could have a decimal mark or a thousands separator; "
                    f"say which mark the file uses for decimals with {self._option}"
                )
            mark = "point"
        pattern, separators = (WITH_COMMA, r"[. ']") if mark == "comma" else (WITH_POINT, r"[, ']")
        digits = re.sub(separators, "", text).replace(",", ".")
        if len(text) > MAX_LENGTH or not pattern.fullmatch(text) or not PLAIN.fullmatch(digits):
            form = f" with a decimal {self._stated}" if self._stated else ""
            raise InputError(f"{quoted(written)} is not a number{form}; write digits only")
        return float(digits)


def _plain(text: str) -> str:
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2019", "'")


def _own_mark(text: str) -> DecimalMark | None:
    if len(text) > MAX_LENGTH:
        return None
    point, comma = WITH_POINT.fullmatch(text), WITH_COMMA.fullmatch(text)
    if bool(point) == bool(comma):
        return None
    return "point" if point else "comma"


def _mark_shown(cells: Iterable[str]) -> DecimalMark | None:
    written = {cell for cell in cells if not isinstance(cell, Exact) and not cell.isdigit()}
    marked = (cell for cell in written if "." in cell or "," in cell)
    marks = {_own_mark(_plain(cell).rstrip("abcdefghijklmnopqrstuvwxyzW ")) for cell in marked}
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None


def _duration(text: str, unit: str | None) -> float | None:
    if spelled := HOURS_AND_MINUTES.fullmatch(text):
        return int(spelled[1]) * 3600.0 + int(spelled[2]) * 60
    if not (clock := CLOCK_DURATION.fullmatch(text)):
        return None
    first, second, third = clock.groups()
    if third is not None:
        return int(first) * 3600 + int(second) * 60 + float(third.replace(",", "."))
    if unit is None or SECONDS[unit] < 60:
        raise InputError(
            f"{text!r} could be hours and minutes, or minutes and seconds; "
            "write h:mm:ss, or give the column the unit h or min"
        )
    return (int(first) + int(second) / 60) * SECONDS[unit]
