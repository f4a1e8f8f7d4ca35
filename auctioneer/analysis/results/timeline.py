"""What each robot was doing, and when."""

from bisect import bisect_left, bisect_right
from enum import IntEnum
from typing import NamedTuple

from auctioneer.analysis.results.run import Move, Outcome, Run, Stay


class Activity(IntEnum):
    MISSION = 0
    EMPTY = 1
    WAITING = 2
    CHARGING = 3


class Span(NamedTuple):
    start: float
    end: float
    activity: Activity
    source: Outcome | Move | Stay


def lanes(run: Run) -> dict[str, list[Span]]:
    """Each robot's spans in order of time. A mission cut off with no end has no length."""
    spans: dict[str, list[Span]] = {robot: [] for robot in run.site.robots}
    for outcome in run.outcomes:
        if outcome.robot and outcome.start is not None:
            end = outcome.start if outcome.end is None else outcome.end
            span = Span(outcome.start, end, Activity.MISSION, outcome)
            spans.setdefault(outcome.robot, []).append(span)
    for activity, steps in (
        (Activity.EMPTY, run.moves),
        (Activity.WAITING, run.waits),
        (Activity.CHARGING, run.charges),
    ):
        for step in steps:
            spans.setdefault(step.robot, []).append(Span(step.start, step.end, activity, step))
    for lane in spans.values():
        lane.sort(key=lambda span: (span.start, span.end))
    return spans


def between(lane: list[Span], start: float, end: float) -> list[Span]:
    """The spans that overlap an interval, cut to it."""
    first = bisect_right(lane, start, key=lambda span: span.end)
    last = bisect_left(lane, end, key=lambda span: span.start)
    return [
        Span(max(span.start, start), min(span.end, end), span.activity, span.source)
        for span in lane[first:last]
    ]
