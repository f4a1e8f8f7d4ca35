"""CSV that this program reads back unchanged, and that a spreadsheet cannot take for formulas."""

import csv
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from types import MappingProxyType
from typing import TextIO
from zoneinfo import ZoneInfo

from auctioneer.inputs.traces.events import FleetEvent
from auctioneer.inputs.traces.options import (
    ACTUAL_FIELDS,
    EVENT_COLUMNS,
    MOMENT_FIELDS,
    ORDER_COLUMNS,
)
from common.model.request import MissionRequest

Cell = str | float | None
Row = Mapping[str, Cell]
Target = Path | TextIO

STOP_SEPARATOR = "|"
# A leading apostrophe is covered too, so that reading can always take exactly one off.
FORMULA = re.compile(r"'*\s*[=+\-@]|[\t\r]")
NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?(e[+-]\d+)?")
TRACE_COLUMNS = (
    "id",
    "requested",
    "family",
    "priority",
    "origin",
    *(name for name in MissionRequest.__struct_fields__[5:]),
)


def format_time(at: float, zone: str | None) -> str:
    """ISO 8601 with the offset of `zone`, or plain seconds with None; to the millisecond."""
    if zone is None:
        return f"{round(at, 3) + 0.0:.3f}".rstrip("0").rstrip(".")
    moment = datetime.fromtimestamp(round(at, 3), ZoneInfo(zone))
    return moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds")


def write_csv(target: Target, header: Sequence[str], rows: Iterable[Iterable[Cell]]) -> None:
    if isinstance(target, Path):
        with target.open("w", encoding="utf-8", newline="") as file:
            write_csv(file, header, rows)
        return
    writer = csv.writer(target, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)


def write_trace(
    target: Target,
    requests: Sequence[MissionRequest],
    zone: str | None,
    actuals: Mapping[str, Row] = MappingProxyType({}),
) -> None:
    """Columns that no request uses are left out. `actuals` has further cells, by id."""
    columns = [
        name
        for name in TRACE_COLUMNS
        if name in ("id", "origin") or any(getattr(r, name) not in (None, ()) for r in requests)
    ]
    more = _used((*ACTUAL_FIELDS, "actual_robot"), actuals.values())
    rows = (
        [*(_cell(r, name, zone) for name in columns), *_cells(actuals.get(r.id, {}), more, zone)]
        for r in requests
    )
    write_csv(target, [*columns, *more], rows)


def write_events(target: Target, events: Iterable[FleetEvent], zone: str | None) -> None:
    rows = [_event_row(event) for event in events]
    columns = [*EVENT_COLUMNS, *_used(ORDER_COLUMNS, rows)]
    write_csv(target, columns, (_cells(row, columns, zone) for row in rows))


def _event_row(event: FleetEvent) -> Row:
    row: dict[str, Cell] = {name: getattr(event, name) for name in (*EVENT_COLUMNS, "action")}
    if isinstance(event.link, tuple):
        row["from"], row["to"] = event.link
    else:
        row["link"], row["from"] = event.link, event.origin
    changes = event.changes or {}
    row["clear"] = STOP_SEPARATOR.join(n for n, value in changes.items() if value is None) or None
    return row | changes


def _used(columns: Sequence[str], rows: Collection[Row]) -> list[str]:
    return [name for name in columns if any(row.get(name) is not None for row in rows)]


def _cells(row: Row, columns: Sequence[str], zone: str | None) -> list[Cell]:
    return [_written(name, row.get(name), zone) for name in columns]


def _cell(request: MissionRequest, name: str, zone: str | None) -> Cell:
    if name == "stops":
        return STOP_SEPARATOR.join(request.stops)
    return _written(name, getattr(request, name), zone)


def _written(name: str, value: Cell, zone: str | None) -> Cell:
    return format_time(float(value), zone) if name in MOMENT_FIELDS and value is not None else value


def _inert(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return int(cell) if isinstance(cell, float) and cell.is_integer() else cell
    return f"'{cell}" if FORMULA.match(cell) and not NEGATIVE_NUMBER.fullmatch(cell) else cell
