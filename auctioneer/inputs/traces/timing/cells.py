"""Reading each time cell, once the whole file has shown what its numbers and dates mean."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial

from auctioneer.inputs.traces.options import TimeUnit
from auctioneer.inputs.traces.records import Records
from auctioneer.wording import duration
from common.errors import InputError
from common.files.names import quoted
from common.files.numbers import SECONDS
from common.files.stamps import DAY_S, EPOCH, YEARS, DateOrder, Stamp, readings, split_stamp
from common.model.units import MAX_TIME

Cell = Stamp | float | None

NUMBER = re.compile(r"[+\-\u2212]?[\d.,][\d.,'\s]*([eE][+-]?\d+)?( ?(s|sec|min))?")
DOTTED_DATE = re.compile(r"\d\d?\. ?\d\d?\. ?(\d\d|\d{4})\b|\d{4}\.\d\d?\.\d")
DIGITS_CLOCK = re.compile(r"(\d\d?)[.,]?(\d\d)(\d\d)?")
DIGITS_DATE_TIME = re.compile(r"(20\d{6})(\d{4}|\d{6})")
EXCEL_1970 = 25569
EXCEL_THIS_CENTURY = (36526, 73051)
LATEST_UNIX = (date(YEARS[-1], 1, 1).toordinal() - EPOCH) * DAY_S
UNIT_NOTES = {"excel": "Excel dates", "clock": "clock times (0740 is 07:40)", "unix": "Unix times"}
ORDER_NAMES: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def read_cells(
    records: Records, fields: Sequence[str], trace_dated: bool | None
) -> dict[str, list[Cell]]:
    """Plain seconds or a stamp for each cell of each of `fields` that the file has."""
    sources = {field: _sources(records, field) for field in fields if records.has(field)}
    texts = {text for _, times in sources.values() for text in times if text}
    numbers = [text for text in texts if _is_number(text)]
    unit = records.mapping.time_unit
    values = _values(records, numbers) if unit is None else []
    if unit is None and numbers and (unit := _guessed_unit(records, numbers, values, trace_dated)):
        option = records.option("time_unit", "s")
        records.notes.append(f"read numbers as {UNIT_NOTES[unit]}; for seconds, use {option}")
    if unit is None and trace_dated is None and any(values):
        span = duration(max(values) - min(values))
        records.notes.append(
            f"read bare numbers as seconds, so that the times span {span}; "
            f"if they are not, use {records.option('time_unit', 'min')}, or h, ms or unix"
        )
    parse = partial(_cell, records, unit or "s")
    cells = {field: records.parsed(field, times, parse) for field, (_, times) in sources.items()}
    for field, (dates, _) in sources.items():
        if dates is not None:
            days = records.parsed(field, dates, _day)
            cells[field] = [
                _on_day(cell, day, records, row, field)
                for row, (cell, day) in enumerate(zip(cells[field], days, strict=True))
            ]
    return cells


def row_days(records: Records) -> list[str | None]:
    return records.parsed("date", records.texts("date"), _day)


def date_order(
    records: Records, days: Iterable[str], inherited: DateOrder | None
) -> DateOrder | None:
    """The order that makes real dates of most; None if no date depends on it."""
    if records.mapping.date_order:
        return records.mapping.date_order
    telling = sorted(d for d in days if len({readings(d).get(o) for o in ORDER_NAMES}) > 1)
    if not telling:
        return inherited
    votes = Counter(order for day in telling for order in readings(day))
    order: DateOrder = "dmy" if votes["dmy"] >= votes["mdy"] else "mdy"
    if votes["ymd"] > votes[order]:
        order = "ymd"
    unclear = [day for day in telling if readings(day).get("dmy") != readings(day).get("mdy")]
    if unclear and votes["dmy"] == votes["mdy"] and order != "ymd":
        if inherited and votes[inherited] == len(telling):
            order = inherited
        elif not all(DOTTED_DATE.search(day) for day in unclear):
            raise InputError(
                f"{records.table.path}{_line_of(records, unclear[0])}: {quoted(unclear[0])} is "
                "ambiguous: the file does not show whether day or month comes first; say which "
                f"with {records.option('date_order', 'dmy')}, or mdy"
            )
    option = records.option("date_order", "mdy" if order == "dmy" else "dmy")
    records.notes.append(f"read dates {ORDER_NAMES[order]}; if they are not, use {option}")
    return order


def _line_of(records: Records, day: str) -> str:
    lines = (row.line for row in records.table.rows if any(day in cell for cell in row.cells))
    return next((f", line {line}" for line in lines), "")


def _sources(records: Records, field: str) -> tuple[list[str] | None, list[str]]:
    """The cells of its own date column, if it has one, and those of its times."""
    columns = records.bound.get(field, ())
    if len(columns) < 2:
        return None, records.texts(field)
    return records.column(columns[0]), records.column(columns[1])


def _is_number(text: str) -> bool:
    return text.isdigit() or bool(NUMBER.fullmatch(text) and not DOTTED_DATE.match(text))


def _guessed_unit(
    records: Records, texts: list[str], values: list[float], trace_dated: bool | None
) -> TimeUnit | None:
    if all(re.fullmatch(r"([01]\d|2[0-3])[0-5]\d", text) for text in texts):
        return "clock" if any(text[0] == "0" for text in texts) else None
    if trace_dated is False:
        return None
    low, high = min(values, default=0.0), max(values, default=0.0)
    if trace_dated and low >= 1e9:
        return "unix"
    # A time of day is a long fraction of a day, where seconds are seldom finer than 0.001.
    fine = any(not value.is_integer() and round(value, 3) != value for value in values)
    if EXCEL_THIS_CENTURY[0] <= low <= high < min(EXCEL_THIS_CENTURY[1], low + 1100):
        return "excel" if fine or trace_dated else None
    if fine and 0 <= low <= high < 1:
        if records.has("date"):
            return "excel"
        option = records.option("time_unit", "excel")
        records.notes.append(f"all times lie within one second; for parts of a day, use {option}")
    return None


def _values(records: Records, texts: list[str]) -> list[float]:
    """Of the bare numbers: one with its own unit is left out."""
    values = []
    for text in texts:
        try:
            values.append(records.numbers.number(text))
        except InputError:
            continue
    return values


def _cell(records: Records, unit: TimeUnit, text: str) -> Stamp | float:
    if not _is_number(text):
        return split_stamp(text)
    if unit == "clock":
        digits = DIGITS_CLOCK.fullmatch(
            text.zfill(4 if len(text) < 5 else 6) if text.isdigit() else text
        )
        return split_stamp(":".join(filter(None, digits.groups())) if digits else text)
    if unit == "s" and len(text) > 11 and (digits := DIGITS_DATE_TIME.fullmatch(text)):
        return split_stamp("T".join(digits.groups()))
    if unit in SECONDS:
        if abs(seconds := records.numbers.quantity(text, SECONDS, unit)) > MAX_TIME:
            option = records.option("time_unit", "unix_ms")
            raise InputError(f"{quoted(text)} is too large; for milliseconds, use {option}")
        return seconds
    value = records.numbers.number(text)
    if unit != "excel":
        return _stamp_at(value / (1000 if unit == "unix_ms" else 1), 0.0, text)
    if 0 <= value < 1:
        return Stamp(None, float(round(value * DAY_S)))
    return _stamp_at(round((value - EXCEL_1970) * DAY_S, 0), None, text)


def _stamp_at(wall_s: float, offset: float | None, text: str) -> Stamp:
    if not 366 * DAY_S <= wall_s <= LATEST_UNIX:
        raise InputError(
            f"{quoted(text)} is no date from {YEARS[0]} to {YEARS[-1]}; check its unit"
        )
    days, clock_s = divmod(wall_s, DAY_S)
    return Stamp(date.fromordinal(EPOCH + int(days)).isoformat(), clock_s, offset)


def _day(text: str) -> str:
    is_serial = len(text) == 5 and text.isdecimal()
    stamp = (
        _stamp_at((int(text) - EXCEL_1970) * DAY_S, None, text) if is_serial else split_stamp(text)
    )
    if stamp.day is None:
        raise InputError(f"{quoted(text)} is not a date; write one like 2026-03-14")
    return stamp.day


def _on_day(cell: Cell, day: str | None, records: Records, row: int, field: str) -> Cell:
    if isinstance(cell, float):
        option = records.option("time_unit", "clock")
        records.refuse(row, field, f"{cell:g} is no time of day; write 07:40, or use {option}")
        return None
    return cell._replace(day=day) if cell and cell.day is None else cell
