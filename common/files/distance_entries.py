"""The trips that a distance file lists, as a square table or as pairs."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta, field

from common.errors import InputError, unknown_name
from common.files.names import Names, fold_header, quoted
from common.files.numbers import METRES, SECONDS
from common.files.problems import listing
from common.files.tables.reading import FileFormat, read_table
from common.files.tables.table import Table
from common.model.units import Name

MAX_PLACES = 2000
START_HEADERS = ("from", "origin", "start", "source")
END_HEADERS = ("to", "destination", "end", "target")
# The unit that a header implies; a length is preferred to a time.
VALUE_HEADERS = {
    **{f"{word} {unit}": unit for word in ("length", "distance") for unit in METRES},
    **{"distance": "m", "length": "m"},
    **{unit: unit for unit in (*METRES, *SECONDS)},
    **{f"{word} {unit}": unit for word in ("time", "travel", "duration") for unit in SECONDS},
}


class DistanceFile(FileFormat, frozen=True, kw_only=True):
    file: Annotated[str, Meta(min_length=1, max_length=4096)]
    start: Name | None = field(name="from", default=None)
    end: Name | None = field(name="to", default=None)
    value: Name | None = None
    unit: Name | None = None
    # The speed at which times were taken, which turns them into metres.
    speed: Annotated[float, Meta(ge=1e-3, le=1e3)] = 1.0
    missing: Literal["fill", "no_way"] = "fill"


class Entries(NamedTuple):
    """Lists of one length, with an item for each trip that the file has a cell for."""

    lines: list[int]
    columns: list[str]
    starts: list[str]
    ends: list[str]
    texts: list[str]


def read_distance_table(path: Path, source: DistanceFile, listed: Sequence[str]) -> Table:
    stated = [header for header in (source.start, source.end, source.value) if header]
    table = read_table(path, source, [*stated, *START_HEADERS, *END_HEADERS], listed)
    if stated or _pair_columns(table, source):
        return table
    # A square table's header is the row that names the other rows.
    return read_table(path, source, _row_names(table), listed)


def _row_names(table: Table) -> list[str]:
    lines = (table.header, *(row.cells for row in table.rows))
    rows = [list(filter(None, cells)) for cells in lines if any(cells)]
    last = (cells[-1] for cells in rows if not cells[-1][0].isdigit())
    return [*(cells[0] for cells in rows), *last]


def _pair_columns(table: Table, source: DistanceFile) -> tuple[int, int] | None:
    start = _column(table, source.start, START_HEADERS)
    end = _column(table, source.end, END_HEADERS)
    if start is None or end is None:
        return None
    # Places may be called start and end, too.
    is_square = {table.header[start], table.header[end]} <= {row.cells[0] for row in table.rows}
    return None if is_square else (start, end)


def _column(table: Table, stated: str | None, usual: Sequence[str]) -> int | None:
    if stated:
        return table.column(stated)
    return next((found for name in usual if (found := table.find(name)) is not None), None)


def entries_of(table: Table, source: DistanceFile) -> tuple[Entries, str]:
    """With the unit of their values."""
    unit = source.unit and source.unit.lower()
    if unit and unit not in METRES and unit not in SECONDS:
        raise InputError(unknown_name("unit in [map.distances]", unit, (*METRES, *SECONDS)))
    if (ends := _pair_columns(table, source)) is None:
        return _square_entries(table), unit or "m"
    value = _column(table, source.value, list(VALUE_HEADERS))
    implied = {fold_header(header): unit for header, unit in VALUE_HEADERS.items()}
    if value is None or not (unit := unit or implied.get(fold_header(table.header[value]))):
        raise InputError(
            "which column holds the travel, and in what unit? Say so under [map.distances], "
            f'as in value = {quoted(table.header[-1 if value is None else value])}, unit = "s"'
        )
    header = table.header[value]
    if not source.unit and fold_header(header) in ("distance", "length"):
        table.notes.append(f"read {quoted(header)} as metres; see unit under [map.distances]")
    starts, targets, texts = ([row.cells[n] for row in table.rows] for n in (*ends, value))
    lines = [row.line for row in table.rows]
    return Entries(lines, [header] * len(lines), starts, targets, texts), unit


def _square_entries(table: Table) -> Entries:
    labels, columns = _square_columns(table)
    check_count(len(columns))
    ends = [table.header[number] for number in columns]
    heads, entries, strangers = Names("place", ends), Entries([], [], [], [], []), []
    for line, cells, _ in table.rows:
        try:
            entries.starts.extend([heads.find(cells[labels])] * len(ends))
        except InputError as error:
            strangers.append(f"line {line}: {error}")
            continue
        entries.lines.extend([line] * len(ends))
        entries.ends.extend(ends)
        entries.texts.extend([cells[number] for number in columns])
    if strangers:
        raise InputError(f"the header must name each row's place{listing(strangers)}")
    return entries._replace(columns=entries.ends)


def _square_columns(table: Table) -> tuple[int, list[int]]:
    """The column that names the rows, and those of the places."""
    heads = Names("place", filter(None, table.header))
    filled = [n for n in range(len(table.header)) if any(row.cells[n] for row in table.rows)]
    sides = filled[:1] + filled[-1:]
    named = {n: {heads.get(row.cells[n]) for row in table.rows} - {None} for n in sides}
    labels = max(named, key=lambda n: len(named[n]), default=0)
    columns = [n for n, name in enumerate(table.header) if name and n != labels]
    rowless = [n for n in columns if table.header[n] not in named.get(labels, ())]
    if len(rowless) * 2 > len(columns) or not columns:
        raise InputError(
            "is neither a square table, with the same places across and down, nor a list with "
            "the columns from, to and metres; name other columns under [map.distances] with "
            f"from, to, value and unit (it has {', '.join(map(quoted, table.header[:8]))})"
        )
    for number in rowless:
        if not any(row.cells[number][:1].isdigit() for row in table.rows):
            columns.remove(number)
            table.notes.append(f"ignored the column {quoted(table.header[number])}")
    return labels, columns


def check_count(places: int) -> None:
    if places > MAX_PLACES:
        raise InputError(f"{places:,} places; the limit is {MAX_PLACES:,}, so use links instead")
