"""The cells of an xlsx sheet, as text."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from common.errors import InputError
from common.files.names import Names
from common.files.numbers import Exact
from common.files.tables.table import HEADER_SEARCH_ROWS, Row, check_size, find_header

MAX_UNPACKED_BYTES = 1_000_000_000
UNCALCULATED = "#UNCALCULATED"
MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)"')


def workbook_rows(
    path: Path, data: bytes, sheet: str | None, headers: Collection[str]
) -> tuple[list[Row], list[str], str]:
    """The rows, notes and name of `sheet`, or else of the one whose header fits best."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{path}: unpacks to over the limit of 1 GB; split it")
            # openpyxl warns of styles and extensions, which do not bear on the values.
            warnings.simplefilter("ignore")
            return _read(path, data, sheet, headers, _lacks_results(archive))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever a damaged part makes it raise
        raise InputError(
            f"{path}: is not a sound xlsx workbook ({error!r}); save it again as xlsx or CSV"
        ) from error


def _lacks_results(archive: zipfile.ZipFile) -> bool:
    """Whether a formula may have been saved with no value, as programs that write xlsx do."""
    sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    endings = (b"</f></c>", b"</f><v/>", b"</f><v />", b"</f><v></v>")
    return any(ending in sheet for sheet in sheets for ending in endings)


def _read(
    path: Path, data: bytes, wanted: str | None, headers: Collection[str], lacks_results: bool
) -> tuple[list[Row], list[str], str]:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {sheet.title: sheet for sheet in book.worksheets}

    def merit(title: str) -> tuple[int, bool, bool, int]:
        first = list(islice(_rows(path, sheets[title]), HEADER_SEARCH_ROWS))
        known, width = find_header(first, headers)[0]
        # With no header to go by, a cover sheet is told by being narrow.
        return (
            known,
            bool(first),
            sheets[title].sheet_state == "visible",
            0 if known else min(width, 3),
        )

    try:
        title = Names("sheet", sheets).find(wanted) if wanted else max(sheets, key=merit)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    rows, notes = list(_rows(path, sheets[title])), []
    _fill_merged(rows, sheets[title])
    if len(sheets) > 1 and not wanted:
        others = ", ".join(repr(other) for other in sheets if other != title)
        notes.append(f"read the sheet {title!r}, not {others}; name the sheet to read another")
    if lacks_results:
        formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[title]
        rows = _with_uncalculated(rows, sheets[title], formulas)
    return rows, notes, title


def _fill_merged(rows: list[Row], sheet: Any) -> None:
    """A cell merged downwards, such as a day's date, holds for every row that it spans."""
    # openpyxl lists merged cells only for a workbook that it has loaded whole.
    with sheet._get_source() as source:
        ranges = [range_boundaries(found.decode()) for found in MERGED.findall(source.read())]
    lines = [row.line for row in rows]
    for left, top, _, bottom in ranges:
        spanned = rows[bisect_left(lines, top or 0) : bisect_right(lines, bottom or 0)]
        if left and spanned and spanned[0].line == top and len(spanned[0].cells) >= left:
            for row in spanned[1:]:
                row.cells.extend([""] * (left - len(row.cells)))
                row.cells[left - 1] = spanned[0].cells[left - 1]


def _with_uncalculated(rows: list[Row], values: Any, formulas: Any) -> list[Row]:
    """A formula with no value would otherwise pass for an empty cell."""
    formulas.reset_dimensions()
    by_line = {row.line: row for row in rows}
    for line, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        for number, (value, formula) in enumerate(zip(*pair, strict=True)):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                row = by_line.setdefault(line, Row(line, [""] * len(pair[0])))
                row.cells[number] = UNCALCULATED
    return sorted(by_line.values())


def _rows(path: Path, sheet: Any) -> Iterator[Row]:
    # The size that a sheet states is often wrong.
    sheet.reset_dimensions()
    count = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(cells := [_cell(value) for value in values]):
            count += 1
            check_size(path, count, sum(map(bool, cells)))
            yield Row(line, cells)


def _cell(value: object) -> str:
    if isinstance(value, datetime) and value.year < 1905:
        # A time of day past 24:00 comes as a date at the start of the calendar.
        value = value.time()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(int(value) if float(value).is_integer() else value)
    return "" if value is None else str(value).strip()
