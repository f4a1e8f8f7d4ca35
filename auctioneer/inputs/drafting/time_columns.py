"""Which of a log's columns is which moment, and which are durations."""

from statistics import median

from auctioneer.inputs.drafting.guesses import Guesses
from auctioneer.inputs.drafting.profile import Column
from common.files.distance_entries import unit_named
from common.files.numbers import SECONDS
from common.files.stamps import DAY_S, Stamp

MOMENTS = ("requested", "preferred_start", "due", "actual_start", "actual_end")
# These words say what a moment is for, and so outweigh `start` or `completion` beside them.
PURPOSES = ("preferred_start", "due")
NOTICE_S = 1800
# A handling time below this is more likely in minutes.
FEW_SECONDS = 15


def guess_times(guesses: Guesses) -> None:
    _guess_durations(guesses)
    _by_header(guesses)
    _by_content(guesses)
    moments = [guesses.fields[field] for field in MOMENTS if field in guesses.fields]
    days = [column for column in guesses.free if column.kind == "day"]
    if days and guesses.lacks("date") and any(column.kind == "clock" for column in moments):
        guesses.bind("date", days[0], "dates, beside clock times")
    if numeric := [column for column in moments if column.kind == "number"]:
        _guess_unit(guesses, numeric)
    starts = ("earliest_start", "preferred_start", "latest_start")
    if (
        "requested" in guesses.fields
        and "due" in guesses.fields
        and all(map(guesses.lacks, starts))
    ):
        asked = guesses.keys["columns"]["requested"]
        guesses.guess(("columns", "earliest_start"), asked, "a job may start once it is asked for")
    if guesses.lacks("requested") and "preferred_start" in guesses.fields:
        guesses.guess(("notice_s",), NOTICE_S, "the log does not say when jobs were asked for")


def _guess_durations(guesses: Guesses) -> None:
    for field in ("drop_s", "service_s"):
        found = (c for c in guesses.free if c.hint(field) and _is_duration(c))
        if guesses.lacks(field) and (column := next(found, None)):
            guesses.bind(field, column, "the header")
            if (unit := unit_named([column.header])) in SECONDS:
                guesses.guess(("units", field), unit, "the header")
            elif column.kind == "number" and not column.counts.most_common(1)[0][0][-1].isalpha():
                unit = "min" if 0 < column.typical < FEW_SECONDS else "s"
                guesses.guess(("units", field), unit, f"a typical value is {column.typical:g}")


def _is_duration(column: Column) -> bool:
    if column.kind == "number":
        is_time = column.hint("travel_time") or unit_named([column.header]) in SECONDS
        return bool(is_time) and column.typical < DAY_S / 8
    seconds = [at for at in _clocks_s(column) if at is not None]
    return column.kind == "clock" and max(seconds) < 3600 and column.sample[0].count(":") == 2


def _by_header(guesses: Guesses) -> None:
    # Numbers are moments only in a log that has no better ones.
    columns = [c for c in guesses.free if c.kind in ("clock", "moment")]
    if not columns and all(c.kind in ("number", "text") for c in guesses.fields.values()):
        columns = [column for column in guesses.free if _may_be_moments(column)]
    claims = [
        (column.hint(field) + 100 * (field in PURPOSES), -column.position, field, column)
        for column in columns
        for field in MOMENTS
        if column.hint(field)
    ]
    # Each column makes its best claim first, and the request sets the scale of the others.
    claims.sort(key=lambda claim: claim[:3], reverse=True)
    best = {column: field for *_, field, column in reversed(claims)}
    claims.sort(key=lambda claim: (claim[2], best[claim[3]]) != ("requested", "requested"))
    for *_, field, column in claims:
        if guesses.lacks(field) and column in guesses.free and _on_one_scale(column, guesses):
            guesses.bind(field, column, "the header")
    if guesses.lacks("requested") and guesses.lacks("preferred_start"):
        timed = (c for c in columns if c in guesses.free and c.kind == "number")
        if first := next((c for c in timed if c.hint("travel_time") or c.typical > 1e9), None):
            guesses.bind("requested", first, "the first column of times")


def _may_be_moments(column: Column) -> bool:
    is_count = column.hint("id") >= max(column.hint("requested"), 1)
    is_other = (is_count and not column.hint("travel_time")) or column.hint("position")
    return column.kind == "number" and not is_other and len(column.values) > 1


def _on_one_scale(column: Column, guesses: Guesses) -> bool:
    """A delivery's fee or its minutes on the road are not the moment of the delivery."""
    bound = (guesses.fields[field] for field in MOMENTS if field in guesses.fields)
    typical = [other.typical for other in bound if other.kind == column.kind == "number"]
    return all(other / 3 <= column.typical <= other * 3 for other in typical)


def _by_content(guesses: Guesses) -> None:
    """A request comes first; a due date follows it by a set time; what happened, by any time."""
    columns = [c for c in guesses.free if c.kind in ("clock", "moment") and not _is_duration(c)]
    known = [guesses.fields[field] for field in MOMENTS if field in guesses.fields]
    if columns and not guesses.fields.keys() & {"requested", "preferred_start"}:
        first = min([*columns, *known], key=lambda c: median(_gaps_s(columns[0], c)))
        if guesses.lacks("requested") and first in columns:
            guesses.bind("requested", first, "the earliest time of each row")
    base = guesses.fields.get("requested") or guesses.fields.get("preferred_start")
    if base is None:
        if began := guesses.fields.get("actual_start"):
            guesses.guess(("columns", "requested"), began.header, "the log has no earlier time")
        return
    later = [c for c in columns if c in guesses.free and median(_gaps_s(base, c)) > 0]
    later.sort(key=lambda column: median(_gaps_s(base, column)))
    for column in later:
        gaps_s = _gaps_s(base, column)
        if guesses.lacks("due") and len(set(gaps_s)) <= min(len(gaps_s) / 10, 4):
            guesses.bind("due", column, "a set time after the request")
        elif guesses.lacks("preferred_start") and _is_round(column) and not _is_round(base):
            guesses.bind("preferred_start", column, "round times, like appointments")
    for field in ("actual_end", "actual_start"):
        left = [column for column in later if column in guesses.free]
        if left and guesses.lacks(field):
            guesses.bind(field, left[-1], "the order of each row's times")


def _clocks_s(column: Column) -> list[float | None]:
    return [value.clock_s if isinstance(value, Stamp) else None for value in column.parsed]


def _gaps_s(first: Column, second: Column) -> list[float]:
    """By the clock alone, since the order of day and month may not be known."""
    pairs = zip(_clocks_s(first), _clocks_s(second), strict=True)
    gaps_s = (b - a for a, b in pairs if a is not None and b is not None)
    return [(gap_s + DAY_S / 2) % DAY_S - DAY_S / 2 for gap_s in gaps_s] or [0.0]


def _is_round(column: Column) -> bool:
    return all(at is None or at % 300 == 0 for at in _clocks_s(column))


def _guess_unit(guesses: Guesses, columns: list[Column]) -> None:
    numbers = [number for column in columns for number in column.numbers]
    low, high = min(numbers), max(numbers)
    padded = any(len(cell) == 4 and cell[0] == "0" for cell in columns[0].sample)
    if (named := unit_named(column.header for column in columns)) in SECONDS:
        guesses.guess(("time_unit",), named, "the header")
    elif 1e9 < low < 4e9 or 1e12 < low < 4e12:
        guesses.guess(("time_unit",), "unix" if low < 4e9 else "unix_ms", "the size of the numbers")
    elif low >= 240 and high <= DAY_S / 60 and not padded:
        guesses.guess(("time_unit",), "min", f"{low:g} to {high:g} look like minutes of a day")
