"""Which two columns hold the ends of a trip."""

from collections.abc import Collection
from itertools import permutations

from auctioneer.inputs.drafting.profile import Column

# Pairs are tried among this many columns, the likeliest.
MAX_CANDIDATES = 40
CONVINCING = 1.0


def trip_ends(
    starts: list[Column], ends: list[Column], known: Collection[str] = ()
) -> tuple[Column, Column, str] | None:
    """With the reason. `known` are folded names of places, from the other file."""

    def share_known(column: Column) -> float:
        shared = len(column.values.intersection(known))
        return shared / min(len(column.values), len(known)) if shared > 0 else 0.0

    def alone(column: Column) -> float:
        return share_known(column) + bool(column.hint("origin") or column.hint("destination"))

    def evidence(start: Column, end: Column) -> dict[str, float]:
        rows = list(zip(start.sample, end.sample, strict=True))
        moving = sum(a != b for a, b in rows if a and b) / len(rows)
        shared = len(start.values & end.values) / min(len(start.values), len(end.values))
        # Counts and flags share their values too.
        is_named = start.kind == end.kind == "text" and len(start.values | end.values) > 2
        return {
            "the headers": 0.55 * (_leaning(start) > 0) + 0.55 * (_leaning(end) < 0),
            "names that are in both files": 2 * share_known(start) * share_known(end) * moving,
            "names that are in both columns": 1.5 * min(3 * shared, 1) * moving * is_named,
        }

    def merit(pair: tuple[Column, ...]) -> tuple[float, bool, bool]:
        against: int = (_leaning(pair[0]) < 0) + (_leaning(pair[1]) > 0)
        against += sum(column.hint("actual_robot") > abs(_leaning(column)) for column in pair)
        # A code and a name are not two ends of one trip.
        against += pair[0].kind != pair[1].kind and pair[0].values.isdisjoint(pair[1].values)
        total = round(sum(evidence(*pair).values()) - against, 6)
        return total, pair[0].kind == "text", pair[0].position < pair[1].position

    named = [c for c in dict.fromkeys([*starts, *ends]) if _may_be_places(c)]
    likely = sorted(named, key=lambda c: (-alone(c), c.kind != "text"))[:MAX_CANDIDATES]
    pairs = [(a, b) for a, b in permutations(likely, 2) if a in starts and b in ends]
    if not pairs or merit(best := max(pairs, key=merit))[0] < CONVINCING:
        return None
    reason = ", ".join(what for what, weight in evidence(*best).items() if weight > 0.3)
    if not (_leaning(best[0]) or _leaning(best[1])):
        reason += "; the left column is taken as the start"
    return *best, reason


def _may_be_places(column: Column) -> bool:
    """Room numbers may be, but not coordinates or times."""
    is_code = not column.hint("travel_time") and not any(number % 1 for number in column.numbers)
    return column.kind == "text" or (column.kind == "number" and is_code)


def _leaning(column: Column) -> int:
    return column.hint("origin") - column.hint("destination")
