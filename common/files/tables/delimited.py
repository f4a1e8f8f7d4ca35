"""CSV with commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from common.errors import InputError
from common.files.tables.table import HEADER_SEARCH_ROWS, Row, check_size, find_header

DELIMITERS = ",;\t|"
# An apostrophe before these is how a spreadsheet, and our own writer, keeps text from being run.
GUARDED = re.compile(r"'+\s*[=+\-@]")
# Read as a row of its own only if every quote before it was closed.
END = "\ufeff"


def delimited_rows(path: Path, text: str, headers: Collection[str]) -> tuple[list[Row], str]:
    check_size(path, text.count("\n") // 2, 1)
    text = text.replace("\x00", "")

    def merit(delimiter: str) -> tuple[int, int]:
        first: list[Row] = []
        with suppress(InputError):
            first.extend(islice(_rows(path, text[:1_000_000], delimiter), HEADER_SEARCH_ROWS))
        return find_header(first, headers)[0]

    delimiter = max(DELIMITERS, key=merit)
    return list(_rows(path, text, delimiter)), delimiter


def _rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(f"{text}\n{END}"), delimiter=delimiter, skipinitialspace=True)
    line, guarded = 1, "'" in text
    try:
        for written in reader:
            cells = [cell.strip() for cell in written]
            if guarded:
                cells = [cell[1:] if GUARDED.match(cell) else cell for cell in cells]
            if any(cells) and cells != [END] and not cells[0].startswith("```"):
                if reader.line_num > line and (fault := _quoting_fault(cells, delimiter)):
                    raise InputError(f"{path}, line {line}: {fault}; close or remove the quote")
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, line {line}: {error}; look for a quote that is never closed"
        ) from error


def _quoting_fault(cells: list[str], delimiter: str) -> str | None:
    """A stray quote swallows whole rows, which must not vanish into one cell."""
    if cells[-1].endswith(END):
        return "a quote is opened and never closed"
    inner_lines = (inner for cell in cells for inner in cell.split("\n")[1:])
    if any(inner.count(delimiter) >= max(2, len(cells) - 1) for inner in inner_lines):
        return "a quoted value runs on over what look like further rows"
    return None
