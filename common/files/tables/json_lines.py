"""JSON Lines, or one JSON list of objects."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common.errors import InputError
from common.files.names import fold_header, quoted
from common.files.numbers import Exact
from common.files.tables.table import Row, Table, check_size

LIST_SEPARATOR = "|"
BETWEEN_OBJECTS = re.compile(r"(?:[\s,\[\]\x00\x1e]|```\w*)*")


def json_table(path: Path, text: str) -> Table:
    """Keys become columns; those of a nested object are named `outer.inner`."""
    numbers: dict[str, int] = {}
    header: dict[str, str] = {}
    found = []
    for line, pairs, fault in _objects(path, text):
        cells: dict[int, str] = {}
        for key, cell in pairs:
            if key not in numbers:
                header.setdefault(fold_header(key), key.strip())
                numbers[key] = list(header).index(fold_header(key))
                check_size(path, 1, len(header))
            if cells.setdefault(numbers[key], cell) != cell:
                fault = f"the key {quoted(key)} comes twice; remove one"
        found.append((line, cells, fault))
        check_size(path, len(found), len(header))
    if not header:
        cause = next((f", line {line}: {fault}" for line, _, fault in found if fault), None)
        raise InputError(f"{path}{cause or ': is empty; it needs one JSON object on each line'}")
    rows = [
        Row(line, [cells.get(number, "") for number in range(len(header))], fault)
        for line, cells, fault in found
        if fault or any(cells.values())
    ]
    return Table(path, list(header.values()), 1, rows)


def _objects(path: Path, text: str) -> Iterator[tuple[int, list[tuple[str, str]], str | None]]:
    decoder = json.JSONDecoder(parse_float=Exact, parse_int=Exact, object_pairs_hook=tuple)
    is_list = text.lstrip().startswith("[")
    line, counted_to, position = 1, 0, 0
    while (gap := BETWEEN_OBJECTS.match(text, position)) and (start := gap.end()) < len(text):
        line, counted_to = line + text.count("\n", counted_to, start), start
        line_end = start if is_list else text.find("\n", start) % (len(text) + 1)
        # An error counts the lines before it, so only an object that runs on gets the whole text.
        runs_on = text[start:line_end].rstrip().endswith(("{", "[")) or is_list
        source, base = (text, 0) if runs_on else (text[start:line_end], start)
        try:
            value, end = decoder.raw_decode(source, start - base)
            if not isinstance(value, tuple):
                raise ValueError("not an object")
            pairs, fault, position = list(_flattened(value, "")), None, base + end
        except (ValueError, RecursionError) as error:
            cause = error.msg if isinstance(error, json.JSONDecodeError) else str(error)
            if runs_on:
                where = f"{path}, line {getattr(error, 'lineno', line)}"
                raise InputError(f"{where}: is not valid JSON ({cause})") from error
            pairs, position = [], line_end
            fault = f"{quoted(source)} is not valid JSON ({cause}); write one object on each line"
        yield line, pairs, fault


def _flattened(pairs: tuple[tuple[str, Any], ...], prefix: str) -> Iterator[tuple[str, str]]:
    for key, value in pairs:
        if isinstance(value, tuple):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _cell(value)


def _cell(value: Any) -> str:
    if isinstance(value, Exact):
        return value
    if isinstance(value, list):
        return LIST_SEPARATOR.join(map(_cell, value))
    return "" if value is None else str(value).replace("\x00", "").strip()
