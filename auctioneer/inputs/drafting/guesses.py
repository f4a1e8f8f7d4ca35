"""A mapping as it is being drafted, with the reason for each guess."""

from typing import Any

import msgspec

from auctioneer.inputs.drafting.profile import Column
from auctioneer.inputs.toml_lines import comment, key, pair
from auctioneer.inputs.traces.columns import bind_columns
from auctioneer.inputs.traces.options import TRACE_FIELDS, TraceOptions
from common.files.tables.table import Table

Key = tuple[str, ...]


class Guesses:
    """What the user stated stands, and so does a column that has a field's own name."""

    def __init__(self, table: Table, columns: list[Column], stated: TraceOptions) -> None:
        self.keys: dict[str, Any] = msgspec.to_builtins(stated)
        self.reasons: dict[Key, str] = {}
        bound = bind_columns(table, stated, TRACE_FIELDS, (), "")
        at = {column.position: column for column in columns}
        self.fields = {field: at[ns[-1]] for field, ns in bound.items() if ns[-1] in at}
        used = {number for numbers in bound.values() for number in numbers}
        self.free = [column for column in columns if column.position not in used]
        for field, numbers in bound.items():
            headers = [table.header[number] for number in numbers]
            self.keys["columns"].setdefault(field, headers if headers[1:] else headers[0])

    def lacks(self, field: str) -> bool:
        return field not in self.keys["columns"] and field not in self.keys["constants"]

    def bind(self, field: str, column: Column, reason: str) -> None:
        self.fields[field] = column
        self.free = [other for other in self.free if other is not column]
        self.guess(("columns", field), column.header, reason)

    def guess(self, where: Key, value: object, reason: str) -> None:
        table = self.keys
        for name in where[:-1]:
            table = table.setdefault(name, {})
        if table.get(where[-1]) is None or table[where[-1]] is False:
            table[where[-1]] = value
            self.reasons[where] = reason

    @property
    def options(self) -> TraceOptions:
        return msgspec.convert(self.keys, TraceOptions)

    def toml(self) -> str:
        lines = [comment("Drafted by `auctioneer init`. Each guess says what it rests on.")]
        lines += self._lines((), self.keys)
        if self.free:
            lines += ["", comment(f"Not used: {', '.join(column.header for column in self.free)}")]
        return "\n".join([*lines, ""])

    def _lines(self, where: Key, table: dict[str, Any]) -> list[str]:
        lines = [
            pair(name, value, f"guess: {why}" if (why := self.reasons.get((*where, name))) else "")
            for name, value in table.items()
            if value is not None and value is not False and not isinstance(value, dict)
        ]
        if lines and where:
            lines[:0] = ["", f"[{'.'.join(map(key, where))}]"]
        for name, value in table.items():
            lines += self._lines((*where, name), value) if isinstance(value, dict) else []
        return lines
