"""What one cell says about a moment, before the rest of its file is known."""

import re
import unicodedata
from datetime import date, datetime
from functools import lru_cache
from typing import Literal, NamedTuple

from common.errors import InputError
from common.files.names import quoted

DateOrder = Literal["dmy", "mdy", "ymd"]

DAY_S = 86400
EPOCH = date(1970, 1, 1).toordinal()
YEARS = range(1971, 2200)
ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d|\d{8}T\d{4}")
CLOCK = re.compile(
    r"(?:^|(?<=[\sT,_]))(?P<hour>\d{1,2})"
    r"(?:(?::| ?h ?|\.)(?P<minute>\d\d)(?:[:.m](?P<second>\d\d(?:[.,]\d+)?)s?)?"
    r"| ?h|(?= ?[ap]\.? ?m))"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| ?(?:h|hrs|uhr))?"
    r" ?(?:(?:utc|gmt)?(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?"
    r"|(?P<zone>z|[a-z]{3,4}))?$",
    re.I,
)
NUMERIC_DATE = re.compile(r"(?:[^\W\d]+\.?,? )?(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?")
YEAR_FIRST = re.compile(r"(\d{4})(?:年|년 ?)?(\d\d|\d(?=\D))(?:月|월 ?)?(\d\d|\d(?=\D))[日일]?")
# English, French, German, Spanish, Italian and Dutch.
MONTHS = (
    "jan january janv janvier januar ene enero gen gennaio januari",
    "feb february fevr fev fevrier februar febrero febbraio februari",
    "mar march mars marz mrz marzo maart mrt",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio mei",
    "jun june juin juni junio giu giugno",
    "jul july juil juillet juli julio lug luglio",
    "aug august aout ago agosto augustus",
    "sep sept september septembre septiembre set settembre",
    "oct october octobre okt oktober octubre ott ottobre",
    "nov november novembre noviembre",
    "dec december decembre dez dezember dic diciembre dicembre",
)


class Stamp(NamedTuple):
    """A date as written, a time of day, or both."""

    day: str | None
    clock_s: float | None
    # Seconds east of UTC, or an abbreviation such as CET.
    offset: float | str | None = None


def split_stamp(written: str) -> Stamp:
    if ISO.match(written):
        try:
            return _from_iso(written)
        except ValueError:
            pass
    text = " ".join(unicodedata.normalize("NFKC", written[:100]).split())
    if readings(text):
        return Stamp(text, None)
    clock = CLOCK.search(text)
    day = re.sub(r"(,? (at|à|um|-)|[T,_])$", "", text[: clock.start()].strip()) if clock else text
    if not clock or (day and not readings(day)):
        raise _not_a_time(written)
    return Stamp(day or None, _clock_s(clock, written), _offset(clock, written))


@lru_cache(maxsize=4096)
def readings(day: str) -> dict[DateOrder, int]:
    """Days since 1970, for each order in which `day` is a real date."""
    if numeric := NUMERIC_DATE.fullmatch(day):
        a, _, b, c = numeric.groups()
        if len(a) == 4:
            return _in_any_order(_day_number(a, b, c))
        orders: dict[DateOrder, int | None] = {
            "dmy": _day_number(c, b, a),
            "mdy": _day_number(c, a, b),
            "ymd": _day_number(a, b, c) if len(c) <= 2 else None,
        }
        return {order: number for order, number in orders.items() if number is not None}
    if year_first := YEAR_FIRST.fullmatch(day):
        return _in_any_order(_day_number(*year_first.groups()))
    return _in_any_order(_with_month_name(day))


def _from_iso(text: str) -> Stamp:
    moment = datetime.fromisoformat(text)
    if moment.year not in YEARS:
        raise _not_a_time(text)
    offset = moment.utcoffset()
    clock_s = moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6
    return Stamp(
        moment.date().isoformat(), clock_s, None if offset is None else offset.total_seconds()
    )


def _in_any_order(number: int | None) -> dict[DateOrder, int]:
    return {} if number is None else {"dmy": number, "mdy": number, "ymd": number}


def _day_number(year: str, month: str, day: str) -> int | None:
    full_year = int(year) + 2000 if len(year) == 2 else int(year)
    try:
        number = date(full_year, int(month), int(day)).toordinal() - EPOCH
    except (ValueError, OverflowError):
        return None
    return number if full_year in YEARS else None


def _with_month_name(day: str) -> int | None:
    plain = unicodedata.normalize("NFKD", day).encode("ascii", "ignore").decode().lower()
    numbers = re.findall(r"\d+", plain)
    if len(numbers) != 2 or ":" in plain:
        return None
    # The last one, since a weekday comes first and `mar.` is also Tuesday.
    words = reversed(re.findall(r"[a-z]+", plain))
    month = next((n for w in words for n, names in enumerate(MONTHS, 1) if w in names.split()), 0)
    day_of_month, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day_number(year, str(month), day_of_month)


def _clock_s(clock: re.Match[str], written: str) -> float:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if clock["half"]:
        if hour > 12:
            raise _not_a_time(written)
        hour = hour % 12 + (12 if clock["half"].lower() == "p" else 0)
    clock_s = hour * 3600 + minute * 60 + second
    if minute > 59 or second >= 60 or clock_s > DAY_S:
        raise _not_a_time(written)
    return clock_s


def _offset(clock: re.Match[str], written: str) -> float | str | None:
    if clock["sign"]:
        hours, minutes = int(clock["hours"]), int(clock["minutes"] or 0)
        if hours > 14 or minutes > 59:
            raise _not_a_time(written)
        return (hours * 3600.0 + minutes * 60) * (-1 if clock["sign"] == "-" else 1)
    zone = (clock["zone"] or "").upper()
    return 0.0 if zone in ("Z", "UTC", "GMT") else zone or None


def _not_a_time(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} is not a valid time; write one like 2026-03-14 07:40, 07:40, or seconds"
    )
