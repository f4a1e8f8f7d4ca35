"""What each robot was doing, and when."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple, Protocol, TypeVar

from auctioneer.analysis.results.run import Move, Outcome, Run, Stay


class Activity(IntEnum):
    MISSION = 0
    EMPTY = 1
    WAITING = 2
    CHARGING = 3


class Ride(NamedTuple):
    """A mission's time on a robot. One that was cut off with no end has no length."""

    start: float
    end: float
    outcome: Outcome


class Span(NamedTuple):
    start: float
    end: float
    activity: Activity
    # For a mission's span, all the missions on board throughout it.
    source: tuple[Outcome, ...] | Move | Stay


class Interval(Protocol):
    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...


T = TypeVar("T", bound=Interval)


def rides(run: Run) -> dict[str, list[Ride]]:
    """Each robot's, by their start. They overlap where it carried several loads."""
    found: dict[str, list[Ride]] = {robot: [] for robot in run.site.robots}
    traced = {(attempt.mission.id, attempt.start) for attempt in run.attempts}
    rest = (o for o in run.outcomes if (o.mission.id, o.start) not in traced)
    for outcome in (*run.attempts, *rest):
        if outcome.robot and outcome.start is not None:
            end = outcome.start if outcome.end is None else outcome.end
            found.setdefault(outcome.robot, []).append(Ride(outcome.start, end, outcome))
    return {robot: sorted(own, key=_times) for robot, own in found.items()}


def lanes(run: Run) -> dict[str, list[Span]]:
    """Each robot's spans in order of time. None overlap, so no moment counts twice."""
    spans = {robot: list(loaded_spans(own)) for robot, own in rides(run).items()}
    waits = (wait for wait in run.waits if not _is_loaded(spans.get(wait.robot, []), wait))
    for activity, steps in (
        (Activity.WAITING, list(waits)),
        (Activity.EMPTY, run.moves),
        (Activity.CHARGING, run.charges),
    ):
        for step in steps:
            spans.setdefault(step.robot, []).append(Span(step.start, step.end, activity, step))
    return {robot: sorted(lane, key=_times) for robot, lane in spans.items()}


def loaded_spans(own: Sequence[Ride]) -> Iterator[Span]:
    """One for each stretch in which nothing was loaded or unloaded."""
    starting = defaultdict(list)
    for ride in own:
        starting[ride.start].append(ride)
    aboard: list[Ride] = []
    for start, end in pairwise(sorted({at for ride in own for at in _times(ride)})):
        if aboard := [ride for ride in (*aboard, *starting[start]) if ride.end > start]:
            yield Span(start, end, Activity.MISSION, tuple(ride.outcome for ride in aboard))


def aboard(span: Span) -> tuple[Outcome, ...]:
    return () if isinstance(span.source, Move | Stay) else span.source


def between(lane: Sequence[T], start: float, end: float) -> list[tuple[T, float]]:
    """Of intervals in order and apart, those that reach into this one, and for how long."""
    first = bisect_right(lane, start, key=lambda one: one.end)
    last = bisect_left(lane, end, key=lambda one: one.start)
    return [(one, min(one.end, end) - max(one.start, start)) for one in lane[first:last]]


def _is_loaded(loaded: list[Span], wait: Stay) -> bool:
    middle = (wait.start + wait.end) / 2
    return bool(between(loaded, middle, middle))


def _times(one: Interval) -> tuple[float, float]:
    return one.start, one.end
