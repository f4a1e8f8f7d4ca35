"""The hours in which a robot, or a porter, works."""

from typing import NamedTuple


class Shift(NamedTuple):
    # Seconds from midnight on the site's clocks. A night shift ends after 86,400.
    start_s: float
    end_s: float
    # The days on which it begins, with Monday as 0.
    weekdays: frozenset[int] = frozenset(range(7))
