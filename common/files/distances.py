"""A full table of metres from a distance file, with its gaps filled."""

import logging
import unicodedata
from collections.abc import Sequence
from math import inf, isnan
from pathlib import Path

import numpy as np

from common.errors import InputError, unknown_name
from common.files.distance_entries import (
    DistanceFile,
    Entry,
    check_count,
    entries_of,
    read_distance_table,
)
from common.files.names import fold, quoted
from common.files.numbers import METRES, SECONDS, NumberReader
from common.files.problems import Problems, counted
from common.model.routing import Floats
from common.model.units import MAX_AMOUNT, MAX_NAME_LENGTH

NO_WAY = ("inf", "infinity", "∞")
NOT_GIVEN = ("", "-", "x", "n/a")

log = logging.getLogger(__name__)


def read_distances(
    path: Path, source: DistanceFile, listed: Sequence[str]
) -> tuple[list[str], Floats]:
    """The places, the `listed` ones first, and the metres between them."""
    table = read_distance_table(path, source, listed)
    problems = Problems(path)
    for row in table.rows:
        if row.fault:
            problems.add(f"line {row.line}", row.fault)
    with problems.at(f"line {table.header_line}"):
        entries, unit = entries_of(table, source)
    problems.raise_any()
    places, number_of = _number_places(path, entries, listed)
    numbers = NumberReader(
        (entry.text for entry in entries),
        table.delimiter,
        source.decimal,
        'decimal = "point" or "comma" under [map.distances]',
    )
    metres = np.full((len(places), len(places)), np.nan)
    read: dict[str, float] = {}
    for line, column, start, end, text in entries:
        try:
            if text not in read:
                read[text] = _metres(text, numbers, unit, source.speed)
            _enter(metres, (number_of[start], number_of[end]), read[text], (start, end))
        except InputError as error:
            problems.add(f"line {line}, column {quoted(column)}", str(error))
    problems.raise_any()
    for note in (*table.notes, *_fill(metres, source.missing == "fill")):
        log.warning("%s: %s", path, note)
    return places, metres


def _number_places(
    path: Path, entries: list[Entry], listed: Sequence[str]
) -> tuple[list[str], dict[str, int]]:
    """Spellings that differ only in case or spaces are one place, unless the site lists both."""
    places, problems = list(listed), Problems(path)
    number_of = {name: number for number, name in enumerate(places)}
    by_fold = {fold(name): number for name, number in number_of.items()}
    for entry in entries:
        for name in (entry.start, entry.end):
            if name in number_of:
                continue
            if not 0 < len(name) <= MAX_NAME_LENGTH or not fold(name).isprintable():
                problems.add(
                    f"line {entry.line}",
                    f"place {quoted(name)} must have 1 to {MAX_NAME_LENGTH} printable characters",
                )
                continue
            number_of[name] = by_fold.setdefault(fold(name), len(places))
            if number_of[name] == len(places):
                places.append(unicodedata.normalize("NFC", " ".join(name.split())))
    used = {number_of.get(name) for entry in entries for name in (entry.start, entry.end)}
    for number, name in enumerate(listed):
        if number not in used:
            others = (place for n, place in enumerate(places) if n in used)
            problems.add("lacks a place of map.places", unknown_name("place", name, others))
    with problems.at(""):
        check_count(len(places))
    if not entries:
        problems.add("", "has no rows; list the trips below the header")
    problems.raise_any()
    return places, number_of


def _metres(text: str, numbers: NumberReader, unit: str, speed: float) -> float:
    """NaN where the cell gives nothing."""
    if text.lower() in NOT_GIVEN:
        return np.nan
    if text.lower() in NO_WAY:
        return inf
    if unit in SECONDS:
        metres = numbers.quantity(text, SECONDS, unit) * speed
    else:
        metres = numbers.quantity(text, METRES, unit)
    if not 0 <= metres <= MAX_AMOUNT:
        raise InputError(f"{quoted(text)} must be from 0 to {MAX_AMOUNT:g}; inf means no way")
    return metres


def _enter(metres: Floats, cell: tuple[int, int], value: float, names: tuple[str, str]) -> None:
    before = metres.item(cell)
    if isnan(before):
        metres[cell] = value
    elif before != value and not isnan(value):
        raise InputError(
            f"{quoted(names[0])} to {quoted(names[1])} is {value:g} m here but {before:g} m "
            "further up; keep one"
        )


def _fill(metres: Floats, derive: bool) -> list[str]:
    """A missing trip is as long as the way back; failing that, the shortest chain of trips."""
    np.fill_diagonal(metres, 0.0)
    if not (missing := np.isnan(metres)).any():
        return []
    from_reverse = missing & np.isfinite(metres.T) & derive
    metres[from_reverse] = metres.T[from_reverse]
    left = np.isnan(metres)
    metres[left] = inf
    if derive and left.any():
        shortest = metres.copy()
        for via in range(len(metres)):
            np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)
        metres[left] = shortest[left]
    no_way = int(np.isinf(metres[left]).sum())
    return [
        f"{counted(int(missing.sum()), 'pair')} missing: {from_reverse.sum():,} taken from the "
        f"opposite direction, {left.sum() - no_way:,} from the shortest way through other places, "
        f"{no_way:,} left with no way"
    ]
