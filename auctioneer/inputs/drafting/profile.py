"""What kind of thing each column of a table holds."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Literal

from auctioneer.inputs.drafting.vocabulary import hint
from auctioneer.inputs.traces.records import PLACEHOLDERS
from common.errors import InputError
from common.files.names import fold
from common.files.numbers import SECONDS, NumberReader
from common.files.stamps import Stamp, split_stamp
from common.files.tables.table import Table

Kind = Literal["number", "day", "clock", "moment", "text"]

SAMPLE_ROWS = 2000
# A few mistyped cells do not change what a column is.
MOST = 0.8


@dataclass(eq=False)
class Column:
    header: str
    position: int
    # One for each row; empty where there is no value.
    cells: list[str]

    @cached_property
    def counts(self) -> Counter[str]:
        """By its first spelling, how often each value comes, whatever its letter case."""
        spelling: dict[str, str] = {}
        counts: Counter[str] = Counter()
        for cell, count in Counter(filter(None, self.cells)).items():
            counts[spelling.setdefault(fold(cell), " ".join(cell.split()))] += count
        return counts

    @cached_property
    def values(self) -> set[str]:
        return set(map(fold, self.counts))

    @cached_property
    def sample(self) -> list[str]:
        """From the same rows in every column."""
        return self.cells[:: 1 + len(self.cells) // SAMPLE_ROWS]

    @cached_property
    def parsed(self) -> list[float | Stamp | None]:
        reader = NumberReader(self.sample, ",", None, "")
        return [_parsed(cell, reader) if cell else None for cell in self.sample]

    @cached_property
    def kind(self) -> Kind:
        kinds = Counter(_kind(v) for v, c in zip(self.parsed, self.sample, strict=True) if c)
        stamps = kinds["day"] + kinds["clock"] + kinds["moment"]
        if stamps and stamps >= MOST * kinds.total():
            # A sheet gives a date alone as its midnight.
            timed = any(isinstance(v, Stamp) and v.clock_s for v in self.parsed)
            return "clock" if kinds["clock"] * 2 > stamps else "moment" if timed else "day"
        return "number" if kinds["number"] >= max(MOST * kinds.total(), 1) else "text"

    @property
    def numbers(self) -> list[float]:
        return [value for value in self.parsed if isinstance(value, float)]

    @property
    def typical(self) -> float:
        return median(self.numbers or [0.0])

    def hint(self, topic: str) -> int:
        return hint(self.header, topic)


def columns_of(table: Table) -> list[Column]:
    """Those that have a header and some value."""
    rows = [row.cells for row in table.rows if not row.fault]
    columns = (
        Column(name, n, ["" if row[n].lower() in PLACEHOLDERS else row[n] for row in rows])
        for n, name in enumerate(table.header)
    )
    return [column for column in columns if column.header and any(column.cells)]


def _parsed(cell: str, reader: NumberReader) -> float | Stamp | None:
    if ":" not in cell and "h" not in cell.lower():
        with suppress(InputError):
            return reader.quantity(cell, SECONDS)
    with suppress(InputError):
        return split_stamp(cell)
    return None


def _kind(value: float | Stamp | None) -> Kind:
    if not isinstance(value, Stamp):
        return "text" if value is None else "number"
    return "day" if value.clock_s is None else "clock" if value.day is None else "moment"
