"""Telling a table's format from its content, and finding the table within the file."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path

from msgspec import Struct

from common.errors import InputError
from common.files.names import fold_header, quoted
from common.files.numbers import DecimalMark
from common.files.problems import counted
from common.files.tables.delimited import delimited_rows
from common.files.tables.json_lines import json_table
from common.files.tables.table import Row, Table, check_size, find_header
from common.files.text import decode, read_bytes

OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"\x1f\x8b": "compressed",
    b"%PDF": "a PDF",
}


class FileFormat(Struct, frozen=True, kw_only=True):
    """What a file may fail to say about itself."""

    encoding: str | None = None
    decimal: DecimalMark | None = None
    sheet: str | None = None


def read_table(
    path: Path, form: FileFormat, headers: Collection[str], names: Iterable[str] = ()
) -> Table:
    """The header is the row with most of `headers`. `names` may turn up in the cells."""
    data, folded = read_bytes(path), {fold_header(header) for header in headers}
    if path.suffix.lower() == ".toml":
        raise InputError(f"{path}: is TOML, like a site file, where a table such as CSV is wanted")
    for signature, kind in OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"{path}: is {kind}; save it as CSV or xlsx")
    if data.startswith(b"PK\x03\x04"):
        from common.files.tables.workbook import workbook_rows

        rows, notes, title = workbook_rows(path, data, form.sheet, folded)
        # A sheet's rows end at their last value, which may lie under no header.
        width = max((len(row.cells) for row in rows), default=0)
        check_size(path, len(rows), width)
        for row in rows:
            row.cells.extend([""] * (width - len(row.cells)))
        table = _below_header(path, rows, folded, "")
        table.notes += notes
        table.captions.append(title)
        return table
    text, note = decode(path, data, form.encoding, (*headers, *names))
    if re.match(r'\s*(\[\s*)?\{\s*["}]', text) or path.suffix.lower() in (".jsonl", ".ndjson"):
        table = json_table(path, text)
    else:
        rows, delimiter = delimited_rows(path, text, folded)
        table = _below_header(path, rows, folded, delimiter)
    if note:
        table.notes.append(f"{note}; if accents look wrong, set the encoding option")
    return table


def _below_header(path: Path, rows: list[Row], headers: set[str], delimiter: str) -> Table:
    if not rows:
        raise InputError(f"{path}: is empty; it needs a header and rows")
    _, start = find_header(rows, headers)
    line, header, _ = rows[start]
    check_size(path, len(rows), len(header))
    body = [row for row in rows[start + 1 :] if row.cells != header]
    table = Table(path, header, line, [_fitted(row, header) for row in body], delimiter)
    table.captions += [cell for row in rows[:start] for cell in row.cells if cell]
    if start:
        table.notes.append(f"the header is line {line}; ignored {counted(start, 'line')} above it")
    if repeats := len(rows) - start - 1 - len(body):
        table.notes.append(f"ignored {counted(repeats, 'repeat')} of the header")
    named = max(number for number, name in enumerate(header) if name)
    if short := [row.line for row in body if len(row.cells) <= named]:
        table.notes.append(
            f"fewer cells than the header in {counted(len(short), 'row')}, "
            f"first on line {short[0]}; the rest count as empty"
        )
    return table


def _fitted(row: Row, header: list[str]) -> Row:
    width = len(header)
    if len(row.cells) == width:
        return row
    fault = row.fault
    if extra := next((cell for cell in row.cells[width:] if cell), None):
        fault = fault or (
            f"{quoted(extra)} lies beyond the last column; "
            "put quotes round any value that holds the separator"
        )
    return Row(row.line, (row.cells + [""] * width)[:width], fault)
