"""A table with the same places across and down, as people lay one out."""

import re
from typing import NamedTuple

from common.errors import InputError
from common.files.names import Names, fold, quoted
from common.files.numbers import PLAIN
from common.files.problems import listing
from common.files.tables.table import Row, Table

# The rows' names may follow a running number, a code or a merged caption.
LABEL_COLUMNS = 3
SUMS = re.compile(r"(grand )?(total[es]?|totaal|sum|summe|somme|gesamt|average|mean|moyenne)\W*")
VALUE = re.compile(r"\d|inf|∞", re.I)


class Square(NamedTuple):
    # The column that names the rows, and those of the places.
    labels: int
    columns: list[int]


def row_names(table: Table) -> list[str]:
    """What a square table's header would hold."""
    lines = (table.header, *(row.cells for row in table.rows))
    rows = [list(filter(None, cells)) for cells in lines if any(cells)]
    beside = (cell for cells in rows for cell in (*cells[1:LABEL_COLUMNS], cells[-1]))
    return [*(cells[0] for cells in rows), *(cell for cell in beside if not cell[0].isdigit())]


def square_of(table: Table, first_full_line: int) -> Square | None:
    """None if the table has another shape. Rows of data can look like a header by chance."""
    header = table.header
    heads = Names("place", filter(None, header))
    filled = [n for n in range(len(header)) if any(row.cells[n] for row in table.rows)]
    sides = filled[:LABEL_COLUMNS] + filled[-1:]
    named = {n: {heads.get(row.cells[n]) for row in table.rows} - {None} for n in sides}
    labels = max(named, key=lambda n: len(named[n]), default=0)
    first = labels if labels in filled[:LABEL_COLUMNS] and labels != filled[-1] else -1
    columns = [n for n, name in enumerate(header) if name and n > first and n != labels]
    columns = [n for n in columns if not SUMS.fullmatch(fold(header[n]))]
    rowless = [n for n in columns if header[n] not in named.get(labels, ())]
    remarks = [n for n in rowless if not any(VALUE.match(row.cells[n]) for row in table.rows)]
    columns = [n for n in columns if n not in remarks]
    rowless = [n for n in rowless if n not in remarks]
    numbers = [bool(PLAIN.fullmatch(header[n])) for n in columns]
    is_below_a_header = table.header_line > first_full_line and bool(header[labels])
    if (
        not columns
        or len(rowless) * 2 > len(columns)
        or (not all(numbers) and any(PLAIN.fullmatch(header[n]) for n in rowless))
        or (is_below_a_header and (len(rowless) * 3 > len(columns) or header[labels][0].isdigit()))
    ):
        return None
    return Square(labels, columns)


def place_rows(table: Table, square: Square) -> list[tuple[str, Row]]:
    """Each with its place. Captions, footnotes and sums are left out, with a note."""
    heads = Names("place", (table.header[number] for number in square.columns))
    rows, strangers = [], []
    for row in table.rows:
        label = row.cells[square.labels]
        has_values = any(VALUE.match(row.cells[number]) for number in square.columns)
        if heads.get(label) is None and (not has_values or SUMS.fullmatch(fold(label))):
            text = " ".join(filter(None, row.cells))
            table.notes.append(f"ignored line {row.line}, {quoted(text)}")
            table.captions.append("" if has_values else text)
            continue
        try:
            rows.append((heads.find(label), row))
        except InputError as error:
            strangers.append(f"line {row.line}: {error}")
    if strangers:
        raise InputError(f"the header must name each row's place{listing(strangers)}")
    return rows
