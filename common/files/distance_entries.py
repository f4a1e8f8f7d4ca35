"""The trips that a distance file lists, as a square table or as pairs."""

import re
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta, field

from common.errors import InputError, unknown_name
from common.files.names import fold, fold_header, quoted
from common.files.numbers import METRES, SECONDS
from common.files.problems import Problems
from common.files.square_table import place_rows, row_names, square_of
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
COUNT_HEADERS = ("trips", "count", "n", "samples", "observations")
UNITS = (*METRES, *SECONDS)
# A single letter counts only in brackets or after "in".
UNIT_WORDS = {
    "s": r"\b(se[ckg][ou]nd(s|e[sn]?|os|i)?|se[ck]s?)\b|[(\[]s[)\]]|\b[ie]n s\b",
    "min": r"\b(minut(es?|en|os|i|y|er)?|mins?|mn)\b(?!\.? ?[/-] ?max)",
    "h": r"\b(hours|heures|stunden|horas)\b|[(\[]h[)\]]",
    "m": r"\b(m[eè]t(res|ers?|ern|ros|ri))\b|[(\[]m[)\]]|\b[ie]n m\b(?!/)",
    "km": r"\b(km|kilom[eè]t\w+)\b(?!/)",
    "ft": r"\b(ft|feet)\b",
}
TIME_CELL = re.compile(r"\d+:\d\d:\d\d[.,\d]*|[\d.,]+ ?(s|secs?|mins?|mn|h)\.?", re.I)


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
    unit: str
    # How many trips each value was measured on; empty if the file does not say.
    trips: list[str]


def read_entries(path: Path, source: DistanceFile, listed: Sequence[str]) -> tuple[Table, Entries]:
    stated = [header for header in (source.start, source.end, source.value) if header]
    table = read_table(path, source, [*stated, *START_HEADERS, *END_HEADERS], listed)
    problems = Problems(path)
    with problems.at(f"line {table.header_line}"):
        if source.unit and source.unit.lower() not in UNITS:
            raise InputError(unknown_name("unit in [map.distances]", source.unit, UNITS))
        if ends := _pair_columns(table, source):
            entries = _pair_entries(table, source, ends)
        else:
            table, entries = _square_entries(table, source, listed)
    for row in table.rows:
        if row.fault:
            problems.add(f"line {row.line}", row.fault)
    problems.raise_any()
    return table, entries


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


def _pair_entries(table: Table, source: DistanceFile, ends: tuple[int, int]) -> Entries:
    value = _column(table, source.value, list(VALUE_HEADERS))
    others = [n for n, name in enumerate(table.header) if name and n not in ends]
    if value is None:
        value = next((n for n in others if unit_named([table.header[n]])), None)
    header = table.header[-1 if value is None else value]
    texts = [] if value is None else [row.cells[value] for row in table.rows]
    implied = {fold_header(header): unit for header, unit in VALUE_HEADERS.items()}
    unit = source.unit or implied.get(fold_header(header)) or unit_named([header])
    if value is None or not (unit := unit or _unit_of_cells(texts)):
        raise InputError(
            "which column holds the travel, and in what unit? Say so under [map.distances], "
            f'as in value = {quoted(header)}, unit = "s"'
        )
    if not source.unit and fold_header(header) in ("distance", "length"):
        table.notes.append(f"read {quoted(header)} as metres; see unit under [map.distances]")
    starts, targets = ([row.cells[n] for row in table.rows] for n in ends)
    counts = _column(table, None, COUNT_HEADERS)
    _note_unused(table, (*ends, value, counts))
    trips = [] if counts is None else [row.cells[counts] for row in table.rows]
    lines = [row.line for row in table.rows]
    return Entries(lines, [header] * len(lines), starts, targets, texts, unit.lower(), trips)


def _square_entries(
    first: Table, source: DistanceFile, listed: Sequence[str]
) -> tuple[Table, Entries]:
    """A square table's header is the row that names the other rows."""
    whole = read_table(first.path, source, (), listed)
    table = read_table(first.path, source, row_names(whole), listed)
    if (square := square_of(table, whole.header_line)) is None:
        raise InputError(
            "is neither a square table, with the same places across and down, nor a list with "
            "the columns from, to and metres; name other columns under [map.distances] with "
            f"from, to, value and unit (it has {', '.join(map(quoted, first.header[:8]))})"
        )
    check_count(len(square.columns))
    _note_unused(table, (square.labels, *square.columns))
    rows, heads = place_rows(table, square), [table.header[n] for n in square.columns]
    texts = [row.cells[number] for _, row in rows for number in square.columns]
    corner = [name for n, name in enumerate(table.header) if n not in square.columns]
    if not (unit := source.unit):
        shown = unit_named([*table.captions, *corner]) or _unit_of_cells(texts)
        unit, why = shown or "m", "as the table shows" if shown else "as the table names no unit"
        table.notes.append(f"read the values in {unit}, {why}; see unit under [map.distances]")
    lines, starts = [r.line for _, r in rows for _ in heads], [p for p, _ in rows for _ in heads]
    ends = heads * len(rows)
    return table, Entries(lines, ends, starts, ends, texts, unit.lower(), [])


def unit_named(texts: Iterable[str]) -> str | None:
    """The one unit that headers or titles name, if they name just one."""
    words = " | ".join(map(fold, texts)).replace("_", " ")
    units = {unit for unit, pattern in UNIT_WORDS.items() if re.search(pattern, words)}
    return units.pop() if len(units) == 1 else None


def _unit_of_cells(texts: Iterable[str]) -> str | None:
    """Where every cell is a time with its own unit, or h:mm:ss."""
    values = [text for text in set(texts) if re.search("[1-9]", text)]
    return "s" if values and all(map(TIME_CELL.fullmatch, values)) else None


def _note_unused(table: Table, used: Collection[int | None]) -> None:
    if unused := [quoted(name) for n, name in enumerate(table.header) if name and n not in used]:
        plural = "s" if len(unused) > 1 else ""
        table.notes.append(f"ignored the column{plural} {', '.join(unused[:20])}")


def check_count(places: int) -> None:
    if places > MAX_PLACES:
        raise InputError(f"{places:,} places; the limit is {MAX_PLACES:,}, so use links instead")
