"""A [[robots]] entry that stands for several robots: by a count, or by the rows of a table."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import msgspec
from msgspec import Meta
from msgspec.structs import asdict, replace

from common.errors import InputError
from common.files.names import fold, quoted
from common.files.numbers import NumberReader
from common.files.problems import Problems
from common.files.shift_text import parse_shift
from common.files.tables.reading import FileFormat, read_table
from common.files.tables.table import Table
from common.model.robot import Robot
from common.model.units import MAX_NAME_LENGTH, Name

MAX_ROBOTS = 10_000
# Stands for the place of an entry whose table must give it.
FROM_TABLE = "(from the table)"
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
NUMBERS = ("count", *(n for n in Robot.__struct_fields__[3:] if n != "power_w"))
HEADERS = {
    "id": ("id", "name", "robot", "porter"),
    "shifts": ("shifts", "shift"),
    "start": ("start", "from", "shift start"),
    "end": ("end", "to", "shift end"),
    **{name: (name,) for name in ("days", "place", "capabilities", *NUMBERS)},
}


class RobotEntry(Robot, frozen=True, kw_only=True):
    count: Annotated[int, Meta(ge=0, le=MAX_ROBOTS)] | None = None
    shifts: tuple[Name, ...] = ()
    # Its rows are the robots, and the entry's other keys are their defaults.
    table: Annotated[str, Meta(min_length=1, max_length=4096)] | None = None

    def robots(self) -> Iterator[Robot]:
        robot = Robot(**{name: getattr(self, name) for name in Robot.__struct_fields__})
        if self.count is None:
            yield robot
        for number in range(1, (self.count or 0) + 1):
            stem = self.id[: MAX_NAME_LENGTH - 6]
            yield replace(robot, id=f"{stem}-{number:0{len(str(self.count))}}")


def allow_short_forms(raw: dict[str, Any]) -> None:
    if isinstance(raw.get("robots"), str):
        raw["robots"] = [{"table": raw["robots"]}]
    for entry in raw["robots"] if isinstance(raw.get("robots"), list) else ():
        if isinstance(entry, dict) and "table" in entry:
            entry.setdefault("place", FROM_TABLE)
        if isinstance(entry, dict) and entry.keys() & {"table", "count"}:
            entry.setdefault("id", "robot")
        if isinstance(entry, dict) and isinstance(entry.get("shifts"), str):
            entry["shifts"] = [entry["shifts"]]


def table_entries(
    usual: RobotEntry, folder: Path, names: list[str], notes: list[str]
) -> list[RobotEntry]:
    """Rows with one id are the shifts of one robot. `names` may turn up in the cells."""
    path = folder / (usual.table or "").replace("\\", "/")
    table = read_table(path, FileFormat(), [h for each in HEADERS.values() for h in each], names)
    columns, problems = _columns(table, usual), Problems(path)
    cells = (row.cells[columns[name]] for name in NUMBERS if name in columns for row in table.rows)
    numbers = NumberReader(cells, table.delimiter, None, "a fourth decimal place")
    entries: dict[str, RobotEntry] = {}
    for position, (line, row, fault) in enumerate(table.rows, 1):
        with problems.at(f"line {line}"):
            if fault:
                raise InputError(fault)
            given = {name: row[number] for name, number in columns.items() if row[number]}
            entry = _entry({"id": f"{usual.id}-{position}"} | given, usual, numbers)
            earlier = entries.get(fold(entry.id), replace(entry, shifts=()))
            if replace(earlier, id=entry.id, shifts=entry.shifts) != entry:
                raise InputError(f"{quoted(entry.id)} has other values further up; make them agree")
            entries[fold(entry.id)] = replace(earlier, shifts=earlier.shifts + entry.shifts)
    problems.raise_any()
    unused = [name for n, name in enumerate(table.header) if name and n not in columns.values()]
    found = [*table.notes, *(f"ignored the column {quoted(name)}" for name in unused[:20])]
    notes += [f"{path.name}: {note}" for note in found]
    return list(entries.values())


def _columns(table: Table, usual: RobotEntry) -> dict[str, int]:
    columns = {}
    for name, headers in HEADERS.items():
        if found := [number for header in headers if (number := table.find(header)) is not None]:
            columns[name] = found[0]
    if not columns or not table.rows or (usual.place == FROM_TABLE and "place" not in columns):
        raise InputError(
            f"{table.path}, line {table.header_line}: needs a row for each robot or shift, under "
            "headers such as id, place, start and end; `place` may stand beside `table` instead "
            f"(it has {', '.join(map(quoted, table.header[:8]))})"
        )
    return columns


def _entry(given: dict[str, str], usual: RobotEntry, numbers: NumberReader) -> RobotEntry:
    values = asdict(usual) | {name: given[name] for name in ("id", "place") if name in given}
    values |= {name: _number(name, given[name], numbers) for name in NUMBERS if name in given}
    if "capabilities" in given:
        values["capabilities"] = _parts(given["capabilities"], "[|;,]")
    hours = _parts(given.get("shifts", ""), r"[|;]|(?<=\d), ?")
    if "start" in given or "end" in given:
        hours.append(f"{given.get('start', '')}-{given.get('end', '')}")
    if hours := hours or (["00:00-24:00"] if "days" in given else []):
        values["shifts"] = [f"{given.get('days', '')} {text}".strip() for text in hours]
    for text in values["shifts"]:
        parse_shift(text)
    if CONTROL.search(given["id"] + given.get("capabilities", "")):
        raise InputError(f"{quoted(given['id'])} holds a control character; remove it")
    if values["place"] == FROM_TABLE:
        raise InputError("has no place; fill it in")
    try:
        return msgspec.convert(msgspec.to_builtins(values), RobotEntry, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(str(error).replace("$.", "")) from error


def _number(name: str, text: str, numbers: NumberReader) -> float:
    try:
        return numbers.number(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, text) if part.strip()]
