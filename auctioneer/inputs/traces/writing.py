"""CSV that this program reads back unchanged, and that a spreadsheet cannot take for formulas."""

import csv
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import TextIO
from zoneinfo import ZoneInfo

from auctioneer.inputs.traces.events import FleetEvent
from common.model.request import TIME_FIELDS, MissionRequest

Cell = str | float | None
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


def write_trace(target: Target, requests: Sequence[MissionRequest], zone: str | None) -> None:
    """Columns that no request uses are left out."""
    columns = [
        name
        for name in TRACE_COLUMNS
        if name in ("id", "origin") or any(getattr(r, name) not in (None, ()) for r in requests)
    ]
    write_csv(target, columns, ([_cell(r, name, zone) for name in columns] for r in requests))


def write_events(target: Target, events: Iterable[FleetEvent], zone: str | None) -> None:
    write_csv(target, FleetEvent._fields, ([format_time(e.at, zone), *e[1:]] for e in events))


def _cell(request: MissionRequest, name: str, zone: str | None) -> Cell:
    if name == "stops":
        return STOP_SEPARATOR.join(request.stops)
    value: Cell = getattr(request, name)
    if name in TIME_FIELDS and value is not None:
        return format_time(float(value), zone)
    return value


def _inert(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return int(cell) if isinstance(cell, float) and cell.is_integer() else cell
    return f"'{cell}" if FORMULA.match(cell) and not NEGATIVE_NUMBER.fullmatch(cell) else cell
