"""Which of a file's columns hold which field."""

from collections.abc import Sequence
from difflib import get_close_matches

from auctioneer.inputs.traces.options import MOMENT_FIELDS, SUMMED_FIELDS, Mapping
from common.errors import InputError
from common.files.names import fold, quoted
from common.files.problems import Problems, counted
from common.files.tables.table import Table

MAX_LISTED = 30


def likely_headers(mapping: Mapping, fields: Sequence[str]) -> list[str]:
    headers = [*fields, *mapping.leave_out]
    for stated in mapping.columns.values():
        headers += [stated, *stated.split("+")] if isinstance(stated, str) else stated
    return [header for header in headers if header]


def bind_columns(
    table: Table, mapping: Mapping, fields: Sequence[str], required: Sequence[str], prefix: str
) -> dict[str, list[int]]:
    """Several columns are a sum, a date and a time, or a list of stops."""
    problems, bound = Problems(table.path), {}
    for field in fields:
        with problems.at(f"line {table.header_line}, for {field}"):
            if field in mapping.columns:
                columns = _stated_columns(table, field, mapping.columns[field])
            else:
                columns = _usual_columns(table, field, field == _first_moment(fields))
            if columns:
                bound[field] = columns
            elif field in required and field not in mapping.constants:
                raise InputError(
                    f"no such column among {_listed(table.header)}; "
                    f"name it with --column {prefix}{field}=HEADER, or give a --mapping file"
                )
    problems.raise_any()
    return bound


def unused_columns_note(
    table: Table, mapping: Mapping, bound: dict[str, list[int]], fields: Sequence[str], prefix: str
) -> str | None:
    """A mistyped header must not pass for an extra column."""
    used = {number for columns in bound.values() for number in columns}
    used.update(table.column(header) for header in mapping.leave_out)
    unused = [
        name or f"column {number + 1}"
        for number, name in enumerate(table.header)
        if number not in used and any(row.cells[number] for row in table.rows)
    ]
    if not unused:
        return None
    free = [field for field in fields if field not in bound]
    hints = (
        f"; if {quoted(name)} is {near[0]}, add --column {quoted(f'{prefix}{near[0]}={name}')}"
        for name in unused[:MAX_LISTED]
        if (near := get_close_matches(name[:80].lower(), free, n=1, cutoff=0.72))
    )
    option = "".join(hints) or f"; --column {prefix}FIELD=HEADER uses one"
    return f"ignored the column{'s' if len(unused) > 1 else ''} {_listed(unused)}{option}"


def leave_rows_out(table: Table, mapping: Mapping) -> None:
    problems = Problems(table.path)
    for header, values in mapping.leave_out.items():
        with problems.at(f"line {table.header_line}, for leave_out"):
            number, unwanted, before = table.column(header), set(map(fold, values)), len(table.rows)
            table.rows = [r for r in table.rows if r.fault or fold(r.cells[number]) not in unwanted]
            table.notes.append(
                f"left out {counted(before - len(table.rows), 'row')} where {quoted(header)} is "
                f"{' or '.join(map(quoted, values))}; see leave_out in the mapping, or --leave-out"
            )
    problems.raise_any()


def _first_moment(fields: Sequence[str]) -> str:
    return next(field for field in fields if field in MOMENT_FIELDS)


def _stated_columns(table: Table, field: str, stated: str | tuple[str, ...]) -> list[int]:
    if isinstance(stated, str):
        stated = (stated,) if table.find(stated) is not None else tuple(stated.split("+"))
    columns = [table.column(header.strip()) for header in stated if header.strip()]
    most = 2 if field in MOMENT_FIELDS else 1
    if len(columns) > most and field not in (*SUMMED_FIELDS, "stops", "id", "after"):
        takes = "a date and a time" if most == 2 else "one column"
        raise InputError(f"{len(columns)} columns are given, but it takes {takes}")
    return columns


def _usual_columns(table: Table, field: str, is_first_moment: bool) -> list[int]:
    own = table.find(field)
    if field not in MOMENT_FIELDS:
        return [] if own is None else [own]
    parts = [table.find(f"{field} date"), own, table.find(f"{field} time")]
    columns = [number for number in parts if number is not None]
    if not columns and is_first_moment and table.find("date") is not None:
        return [] if (time := table.find("time")) is None else [time]
    return [own] if own is not None and len(columns) == 3 else columns


def _listed(headers: Sequence[str]) -> str:
    names = [quoted(name) for name in headers if name]
    return ", ".join(names[:MAX_LISTED]) + (", ..." if len(names) > MAX_LISTED else "")
