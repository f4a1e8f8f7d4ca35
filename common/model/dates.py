"""The five dates of a mission, from whichever of them the requester gave."""

from itertools import combinations
from math import inf
from typing import NamedTuple

from common.errors import FieldError
from common.model.site import Family


class Dates(NamedTuple):
    earliest_start: float
    preferred_start: float
    latest_start: float
    due: float
    latest_end: float


DATE_FIELDS = Dates._fields


def derive_dates(
    given: dict[str, float], family: Family, nominal_s: float, requested: float
) -> Dates:
    """Given dates stand. Each other one follows from its neighbour, clamped to keep the order."""
    _check_order(given)
    given = given or {"earliest_start": requested}
    span_s = max(family.start_grace_s, nominal_s + family.end_slack_s)
    end_limit = given.get("due", given.get("latest_end", inf))

    preferred = given.get("preferred_start")
    if preferred is None:
        preferred = min(_implied_start(given, family, span_s), given.get("latest_start", end_limit))
        preferred = max(min(preferred, end_limit), given.get("earliest_start", -inf))
    earliest = given.get("earliest_start", preferred - family.early_s)
    latest = given.get(
        "latest_start", max(preferred, min(preferred + family.start_grace_s, end_limit))
    )
    if "latest_end" in given:
        implied_due = min(max(given["latest_end"] - family.end_grace_s, latest), end_limit)
    else:
        implied_due = max(preferred + span_s, latest)
    due = given.get("due", implied_due)
    return Dates(
        earliest, preferred, latest, due, given.get("latest_end", due + family.end_grace_s)
    )


def _implied_start(given: dict[str, float], family: Family, span_s: float) -> float:
    offsets_s = {
        "earliest_start": -family.early_s,
        "latest_start": family.start_grace_s,
        "due": span_s,
        "latest_end": span_s + family.end_grace_s,
    }
    return next(given[name] - offset for name, offset in offsets_s.items() if name in given)


def _check_order(given: dict[str, float]) -> None:
    for first, second in (*combinations(DATE_FIELDS[:3], 2), DATE_FIELDS[3:]):
        if (excess_s := given.get(first, -inf) - given.get(second, inf)) > 0:
            raise FieldError(second, f"is {excess_s:g} s before {first}; it must not come first")
