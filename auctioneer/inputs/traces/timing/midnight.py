"""Which day a clock time falls on, in a file that gives no dates."""

from collections.abc import Sequence
from itertools import pairwise

from common.files.stamps import DAY_S
from common.files.times import next_clock_s

HOUR_S = 3600
# A log in time order may still step back this far.
JITTER_S = HOUR_S
# A longer step from one row to the next says that the rows are not in time order.
LONGEST_STEP_S = 16 * HOUR_S
# A night shift leaves at least this much of the day empty.
SHIFT_GAP_S = 6 * HOUR_S


def unwrap(clocks: Sequence[float], day_starts_s: float | None) -> tuple[list[float], str]:
    """Seconds from the first midnight, and how the days were told apart."""
    if day_starts_s is not None:
        return _cut(clocks, day_starts_s), f"as one day from {_shown(day_starts_s)}"
    forwards, backwards = _in_order(clocks), _in_order(clocks[::-1])[::-1]
    if forwards == list(clocks):
        return forwards, "as one day"
    if readings := [moments for moments in (forwards, backwards) if moments]:
        moments = min(readings, key=lambda moments: max(moments) - min(moments))
        days = int(max(moments) // DAY_S) + 1
        return moments, "as one day" if days == 1 else f"as {days} days, by the order of the rows"
    start_s = _after_longest_gap(clocks)
    how = f"as one day from {_shown(start_s)}, since the rows are not in time order"
    return _cut(clocks, start_s), how


def shift_towards(moments: Sequence[float], first: float, last: float) -> list[float]:
    """Moved by whole days, to lie as near as can be to the span from `first` to `last`."""
    if last - first < DAY_S:
        # Half of the day that the span leaves free lies before it.
        return [next_clock_s(moment, first - (DAY_S - (last - first)) / 2) for moment in moments]
    # Over several days, only the order of the rows can tell; they begin on the first.
    return [moment + first // DAY_S * DAY_S for moment in moments]


def _in_order(clocks: Sequence[float]) -> list[float]:
    """Empty if they cannot be a log in time order."""
    if all(a <= b for a, b in pairwise(clocks)) and not _starts_at_night(clocks):
        return list(clocks)
    days, ahead, back = [0], 0, 0
    for before, clock in pairwise(clocks):
        step = (clock - before + JITTER_S) % DAY_S - JITTER_S
        if step > LONGEST_STEP_S:
            return []
        ahead, back = ahead + (step > 0), back + (step < 0)
        days.append(days[-1] + round((before + step - clock) / DAY_S))
    # Shuffled rows would otherwise pass for a log with a few missions on each of many days.
    if back > ahead or max(days) > max(1, len(clocks) / 4):
        return []
    first = min(days)
    return [clock + (day - first) * DAY_S for clock, day in zip(clocks, days, strict=True)]


def _starts_at_night(clocks: Sequence[float]) -> bool:
    """A night shift sorted by its clock times has the evening last."""
    return len(clocks) > 4 and any(b - a > LONGEST_STEP_S for a, b in pairwise(clocks))


def _after_longest_gap(clocks: Sequence[float]) -> float:
    ordered = sorted(clocks)
    gap_s, start_s = max((b - a, b) for a, b in pairwise(ordered))
    over_midnight_s = ordered[0] + DAY_S - ordered[-1]
    return start_s if gap_s >= SHIFT_GAP_S > over_midnight_s else 0.0


def _cut(clocks: Sequence[float], start_s: float) -> list[float]:
    return [clock + DAY_S if clock < start_s else clock for clock in clocks]


def _shown(clock_s: float) -> str:
    return f"{clock_s // HOUR_S:02.0f}:{clock_s % HOUR_S // 60:02.0f}"
