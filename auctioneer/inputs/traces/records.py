"""A user's table seen through a mapping, with all that is wrong in its rows."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar

from auctioneer.inputs.traces.bad_rows import bad_rows_error, by_row
from auctioneer.inputs.traces.columns import (
    bind_columns,
    leave_rows_out,
    likely_headers,
    unused_columns_note,
)
from auctioneer.inputs.traces.options import (
    MOMENT_FIELDS,
    PLACE,
    PLACE_FIELDS,
    SUMMED_FIELDS,
    UNITS,
    Mapping,
)
from common.errors import InputError
from common.files.names import Names, fold, quoted
from common.files.numbers import Exact, NumberReader
from common.files.problems import counted
from common.files.tables.reading import read_table
from common.model.units import MAX_AMOUNT

T = TypeVar("T")

# What databases and people write for no value.
PLACEHOLDERS = frozenset({"null", "\\n", "none", "n/a", "na", "-", "--", "\u2013", "\u2014"})


class Records:
    """Read a column at a time: a list of values, with None for an empty or a bad cell."""

    def __init__(
        self,
        path: Path,
        mapping: Mapping,
        fields: Sequence[str],
        *,
        required: Sequence[str],
        names: Iterable[str],
        section: str = "",
        needed_columns: Sequence[str] = (),
    ) -> None:
        """Each row must have the `required` fields; `needed_columns` may have empty cells."""
        self.mapping = mapping
        self._section = section
        self._names = {*names, *(alias for table in mapping.values.values() for alias in table)}
        self.table = read_table(path, mapping, likely_headers(mapping, fields), self._names)
        leave_rows_out(self.table, mapping)
        prefix = f"{section}." if section else ""
        self.bound = bind_columns(self.table, mapping, fields, (*required, *needed_columns), prefix)
        self.notes = list(self.table.notes)
        if note := unused_columns_note(self.table, mapping, self.bound, fields, prefix):
            self.notes.append(note)
        self.has_unused_columns = note is not None
        self.size = len(self.table.rows)
        self.faults = {n: [row.fault] for n, row in enumerate(self.table.rows) if row.fault}
        self._columns: dict[int, list[str]] = {}
        self._placeholders = PLACEHOLDERS - {fold(name) for name in self._names}
        for field in required:
            self.require(field, range(self.size))

    def option(self, name: str, example: str) -> str:
        """How the user states a setting for this file."""
        if self._section:
            return f'{name} = "{example}" under [{self._section}] in the mapping file'
        return f"--{name.replace('_', '-')} {example}"

    def has(self, field: str) -> bool:
        return field in self.bound or field in self.mapping.constants

    def line(self, row: int) -> int:
        return self.table.rows[row].line

    def written(self, row: int, field: str) -> str:
        cells = (self.table.rows[row].cells[number] for number in self.bound.get(field, ()))
        return " ".join(cells).strip() or str(self.mapping.constants.get(field, ""))

    def column(self, number: int) -> list[str]:
        if number not in self._columns:
            cells = ["" if row.fault else row.cells[number] for row in self.table.rows]
            if voids := {c for c in set(cells) if len(c) < 5 and c.lower() in self._placeholders}:
                self.note_rows(
                    f"read {' and '.join(map(quoted, sorted(voids)))} as empty in column "
                    f"{quoted(self.table.header[number])}",
                    [row for row, cell in enumerate(cells) if cell in voids],
                )
                cells = ["" if cell in voids else cell for cell in cells]
            self._columns[number] = cells
        return self._columns[number]

    def texts(self, field: str, joiner: str = " ") -> list[str]:
        """The field's cells, with its values translated and its constant where they are empty."""
        columns = [self.column(number) for number in self.bound.get(field, ())]
        if len(columns) > 1:
            columns = [[joiner.join(filter(None, cells)) for cells in zip(*columns, strict=True)]]
        texts = self._translated(field, columns[0]) if columns else [""] * self.size
        constant = self.mapping.constants.get(field)
        if constant is None:
            return texts
        usual = constant if isinstance(constant, str) else Exact(f"{constant:.15g}")
        return [text or usual for text in texts]

    def aliases(self, field: str) -> dict[str, str]:
        shared = self.mapping.values.get(PLACE, {}) if field in PLACE_FIELDS else {}
        return shared | self.mapping.values.get(field, {})

    def parsed(self, field: str, texts: list[str], parse: Callable[[str], T]) -> list[T | None]:
        """Each distinct text is parsed once."""
        values: dict[str, T | None] = {"": None}
        refusals: dict[str, str] = {}
        for text in dict.fromkeys(texts):
            try:
                values[text] = parse(text) if text else None
            except InputError as error:
                values[text], refusals[text] = None, str(error)
        for row, text in enumerate(texts if refusals else ()):
            if text in refusals:
                self.refuse(row, field, refusals[text])
        return [values[text] for text in texts]

    def names(self, field: str, known: Names) -> list[str | None]:
        return self.parsed(field, self.texts(field), known.find)

    def amounts(self, field: str) -> list[float | None]:
        parse = partial(self._amount, field)
        if len(self.bound.get(field, ())) < 2:
            return self.parsed(field, self.texts(field), parse)
        terms = (self._translated(field, self.column(number)) for number in self.bound[field])
        rows = zip(*(self.parsed(field, texts, parse) for texts in terms), strict=True)
        sums = [None if set(row) == {None} else sum(filter(None, row), 0.0) for row in rows]
        if field not in self.mapping.constants:
            return sums
        empty = [text if s is None else "" for s, text in zip(sums, self.texts(field), strict=True)]
        usual = self.parsed(field, empty, parse)
        return [u if s is None else s for s, u in zip(sums, usual, strict=True)]

    @cached_property
    def numbers(self) -> NumberReader:
        fields = (field for field in self.bound if field in (*SUMMED_FIELDS, *MOMENT_FIELDS))
        cells = (cell for field in fields for n in self.bound[field] for cell in self.column(n))
        option = f"{self.option('decimal', 'point')}, or comma"
        return NumberReader(cells, self.table.delimiter, self.mapping.decimal, option)

    def require(self, field: str, rows: Iterable[int], why: str = "fill it in") -> None:
        texts = self.texts(field)
        for row in rows:
            if not texts[row]:
                self.refuse(row, field, f"is empty; {why}")

    def refuse(self, row: int, field: str, problem: str) -> None:
        if self.table.rows[row].fault:
            return
        header = "+".join(self.table.header[number] for number in self.bound.get(field, ()))
        where = f"column {quoted(header)}" if header else field
        self.faults.setdefault(row, []).append(f"{where}: {problem}")

    def note_rows(self, note: str, rows: Sequence[int]) -> None:
        if rows:
            self.notes.append(
                f"{note} ({counted(len(rows), 'row')}, from line {self.line(rows[0])})"
            )

    def sound_rows(self) -> list[int]:
        return [row for row in range(self.size) if row not in self.faults]

    def settle(self, skip_bad_rows: bool) -> list[str]:
        """One line for each row to skip; an error if rows are bad and may not be skipped."""
        faults = [(self.line(row), self.faults[row]) for row in sorted(self.faults)]
        if faults and not (skip_bad_rows and len(faults) < self.size):
            raise bad_rows_error(self.table.path, faults, self.size, self.notes)
        return by_row(faults)

    def _translated(self, field: str, texts: list[str]) -> list[str]:
        if not (aliases := {fold(alias): to for alias, to in self.aliases(field).items()}):
            return texts
        translations = {text: aliases.get(fold(text), text) for text in set(texts)}
        return [translations[text] for text in texts]

    def _amount(self, field: str, text: str) -> float:
        if field in UNITS:
            unit = self.mapping.units.get(field, "").lower() or None
            amount = self.numbers.quantity(text, UNITS[field], unit)
        else:
            amount = self.numbers.number(text)
        if not 0 <= amount <= MAX_AMOUNT:
            raise InputError(f"{quoted(text)} must be from 0 to {MAX_AMOUNT:,.0f}")
        return amount
