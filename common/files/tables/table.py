"""A table as text, whichever format it came from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from common.errors import InputError, unknown_name
from common.files.names import fold_header

MAX_ROWS = 1_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 50_000_000
# A header is looked for in this many of the first rows.
HEADER_SEARCH_ROWS = 50


class Row(NamedTuple):
    line: int
    cells: list[str]
    # Why it cannot be trusted as a row at all.
    fault: str | None = None


@dataclass
class Table:
    path: Path
    header: list[str]
    header_line: int
    # None is empty, and each sound one is as wide as the header.
    rows: list[Row]
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    # The text round the table: its titles, and the name of its sheet.
    captions: list[str] = field(default_factory=list)

    def find(self, header: str) -> int | None:
        key = fold_header(header)
        found = [number for number, name in enumerate(self.header) if fold_header(name) == key]
        if len(found) > 1:
            found = [number for number in found if self.header[number] == header] or found
        if any(row.cells[found[0]] != row.cells[n] for n in found[1:] for row in self.rows):
            raise InputError(
                f"columns {found[0] + 1} and {found[1] + 1} are both named {header!r}; rename one"
            )
        return found[0] if found else None

    def column(self, header: str) -> int:
        if (number := self.find(header)) is None:
            raise InputError(unknown_name("column", header, filter(str.isprintable, self.header)))
        return number


def find_header(rows: Sequence[Row], headers: Collection[str]) -> tuple[tuple[int, int], int]:
    """How well the best of the first rows does as a header, and its index.

    `headers` are folded. Where none of them shows, the first full row is taken.
    """
    rows = rows[:HEADER_SEARCH_ROWS]
    if not rows:
        return (0, 0), 0
    known = [len(set(map(fold_header, {*row.cells})).intersection(headers)) for row in rows]
    widths = [sum(map(bool, row.cells)) for row in rows]
    full = max(min(2, max(widths)), max(widths) - 1)
    best = max(range(len(rows)), key=lambda n: (known[n], widths[n] >= full, -n))
    return (known[best], widths[best]), best


def check_size(path: Path, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{path}: is over the limit of {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns "
            f"or {MAX_CELLS:,} cells; split it"
        )
