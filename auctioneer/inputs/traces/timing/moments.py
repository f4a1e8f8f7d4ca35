"""From the time cells of a file to seconds on one line."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.timing.cells import Cell, date_order, read_cells, row_days
from auctioneer.inputs.traces.timing.time_line import TimeLine, Times, leading_fields
from common.files.names import quoted
from common.files.stamps import DateOrder, Stamp


@dataclass(frozen=True)
class Frame:
    """What the files that go with a trace take from it."""

    dated: bool = False
    order: DateOrder | None = None
    first: float = 0.0
    last: float = 0.0


def read_moments(
    records: Records,
    fields: Sequence[str],
    timezone: str,
    trace: Frame | None = None,
    near: Sequence[float] | None = None,
) -> tuple[Times, Frame]:
    """A row's first time, in the order of `fields`, sets the day of its other clock times.

    `near` gives for each row a moment that its first clock time follows.
    """
    cells = read_cells(records, fields, trace.dated if trace else None)
    _share_dates(records, cells, leading_fields(cells, records.size))
    dated = _settle_form(records, cells, trace)
    stamps = (cell for column in cells.values() for cell in column if isinstance(cell, Stamp))
    order = date_order(records, {s.day for s in stamps if s.day}, trace.order if trace else None)
    line = TimeLine(records, cells, ZoneInfo(timezone) if dated else None, order or "dmy")
    times = line.place((trace.first, trace.last) if trace else None, near)
    known = [at for column in times.values() for at in column if at is not None]
    return times, Frame(dated, order, min(known, default=0.0), max(known, default=0.0))


def _share_dates(records: Records, cells: dict[str, list[Cell]], leads: list[str | None]) -> None:
    """A date that serves several times is the day of the first; the others may pass midnight."""
    rows = [(row, lead, cells[lead][row]) for row, lead in enumerate(leads) if lead]
    stamps = [(row, lead, cell) for row, lead, cell in rows if isinstance(cell, Stamp)]
    if records.has("date") and any(stamp.day is None for _, _, stamp in stamps):
        days = row_days(records)
        for row, lead, stamp in stamps:
            cells[lead][row] = stamp._replace(day=stamp.day or days[row])
    elif sum(c[:1] == records.bound.get("date") for c in records.bound.values()) == 1:
        records.notes.append("ignored the date column, as no row begins with a clock time alone")
    date_columns = {f: records.bound[f][0] for f in cells if len(records.bound.get(f, ())) == 2}
    for field, column in date_columns.items():
        for row, lead, _ in stamps:
            cell = cells[field][row]
            if lead != field and date_columns.get(lead) == column and isinstance(cell, Stamp):
                cells[field][row] = cell._replace(day=None)


def _settle_form(records: Records, cells: dict[str, list[Cell]], trace: Frame | None) -> bool:
    """Whether the file is dated. Most cells decide, and those of another form are refused."""
    forms = Counter(_form(cell) for column in cells.values() for cell in column)
    stamped = forms["date"] + forms["clock"] >= forms["seconds"]
    dated = stamped and bool(forms["date"] or (forms["clock"] and records.mapping.date))
    others = "the other times are"
    if trace:
        dated, others = trace.dated, "the trace's times are"
        stamped = forms["clock"] > forms["seconds"]
    allowed = {"date", "clock"} if dated else {"clock"} if stamped else {"seconds"}
    form = "date-times" if dated else "clock times" if stamped else "plain seconds"
    if forms.keys() - allowed - {None}:
        for field, column in cells.items():
            for row, cell in enumerate(column):
                if cell is not None and _form(cell) not in allowed:
                    text = quoted(records.written(row, field))
                    records.refuse(row, field, f"{text} must be rewritten, as {others} {form}")
                    column[row] = None
    return dated


def _form(cell: Cell) -> str | None:
    if isinstance(cell, Stamp):
        return "date" if cell.day else "clock"
    return None if cell is None else "seconds"
