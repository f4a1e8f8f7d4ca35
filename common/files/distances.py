"""A full table of metres from a distance file, with its gaps filled."""

import unicodedata
from collections.abc import Sequence
from itertools import chain
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from common.errors import InputError
from common.files.distance_doubts import doubts
from common.files.distance_entries import (
    DistanceFile,
    Entries,
    check_count,
    read_entries,
)
from common.files.names import Names, fold, quoted
from common.files.numbers import METRES, SECONDS, NumberReader
from common.files.problems import Problems, counted
from common.model.routing import Floats
from common.model.units import MAX_AMOUNT, MAX_NAME_LENGTH

NO_WAY = ("inf", "infinity", "∞")
NOT_GIVEN = ("", "-", "--", "\u2013", "\u2014", "/", "x", "\u00d7", "n/a")


class Distances(NamedTuple):
    places: list[str]
    metres: Floats
    # A byte for each pair, row by row: 1 where the file gave no value and one was derived.
    filled: bytes
    notes: list[str]


def read_distances(path: Path, source: DistanceFile, listed: Sequence[str]) -> Distances:
    """The `listed` places come first."""
    table, entries = read_entries(path, source, listed)
    problems = Problems(path)
    places, number_of = _number_places(path, entries, listed)
    values = _values(entries, table.delimiter, source, problems)
    ends = tuple(np.array([number_of[n] for n in side]) for side in (entries.starts, entries.ends))
    metres = _matrix(entries, values, ends, len(places), problems)
    problems.raise_any()
    notes = [*table.notes, *doubts(entries, ends, values, metres)]
    if entries.unit in SECONDS:
        notes.append(
            f"the times are those of a robot at {source.speed:g} m/s, and a quicker one takes "
            "less; see speed under [map.distances]"
        )
    np.fill_diagonal(metres, 0.0)
    missing = np.isnan(metres)
    notes += _fill(metres, source.missing == "fill")
    filled = missing & np.isfinite(metres)
    return Distances(
        places,
        metres,
        filled.tobytes() if filled.any() else b"",
        [f"{path.name}: {note}" for note in notes],
    )


def _where(entries: Entries, number: int) -> str:
    return f"line {entries.lines[number]}, column {quoted(entries.columns[number])}"


def _number_places(
    path: Path, entries: Entries, listed: Sequence[str]
) -> tuple[list[str], dict[str, int]]:
    """Spellings that differ only in case or spaces are one place, unless the site lists both."""
    places, problems = list(listed), Problems(path)
    exact = {name: number for number, name in enumerate(places)}
    by_fold = {fold(name): number for name, number in exact.items()}
    number_of, unfit = {}, set()
    for name in dict.fromkeys(chain.from_iterable(zip(entries.starts, entries.ends, strict=True))):
        number_of[name] = exact.get(name, by_fold.setdefault(fold(name), len(places)))
        if number_of[name] == len(places):
            places.append(unicodedata.normalize("NFC", " ".join(name.split())))
        if not 0 < len(fold(name)) <= MAX_NAME_LENGTH or not fold(name).isprintable():
            unfit.add(name)
    for line, *ends in (
        zip(entries.lines, entries.starts, entries.ends, strict=True) if unfit else ()
    ):
        for name in unfit.intersection(ends):
            problem = f"a place needs a name of 1 to {MAX_NAME_LENGTH} printable characters"
            problems.add(f"line {line}", f"{problem}, not {quoted(name)}")
    with problems.at(""):
        check_count(len(places))
    if not number_of:
        problems.add("", "has no rows; list the trips below the header")
    problems.raise_any()
    in_file = Names("place", (places[number] for number in number_of.values()))
    for name in listed:
        with problems.at("lacks a place of map.places"):
            in_file.find(name)
    problems.raise_any()
    return places, number_of


def _values(entries: Entries, delimiter: str, source: DistanceFile, problems: Problems) -> Floats:
    distinct = dict.fromkeys(entries.texts, np.nan)
    option = 'decimal = "point" or "comma" under [map.distances]'
    numbers, refusals = NumberReader(distinct, delimiter, source.decimal, option), {}
    for text in distinct:
        try:
            distinct[text] = _metres(text, numbers, entries.unit, source.speed)
        except InputError as error:
            refusals[text] = str(error)
    for number, text in enumerate(entries.texts if refusals else ()):
        if text in refusals:
            problems.add(_where(entries, number), refusals[text])
    return np.array([distinct[text] for text in entries.texts])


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


def _matrix(
    entries: Entries,
    values: Floats,
    ends: tuple[NDArray[np.intp], ...],
    size: int,
    problems: Problems,
) -> Floats:
    cells, given = ends[0] * size + ends[1], np.flatnonzero(~np.isnan(values))
    firsts = given[np.unique(cells[given], return_index=True)[1]]
    metres = np.full(size * size, np.nan)
    metres[cells[firsts]] = values[firsts]
    for n in given[metres[cells[given]] != values[given]]:
        problems.add(
            _where(entries, n),
            f"{quoted(entries.starts[n])} to {quoted(entries.ends[n])} is {values[n]:g} m here "
            f"but {metres[cells[n]]:g} m further up; keep one",
        )
    return metres.reshape(size, size)


def _fill(metres: Floats, derive: bool) -> list[str]:
    """A missing trip is as long as the way back; failing that, the shortest chain of trips."""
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
        f"{no_way:,} left with no way; see missing under [map.distances]"
    ]
