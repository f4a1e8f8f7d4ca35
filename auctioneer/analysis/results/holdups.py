"""When a robot with work to do had to stand: in a pause, for a person, or in a queue."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from auctioneer.analysis.results.run import Run
from auctioneer.analysis.results.timeline import between

Kind = Literal["pause", "person", "queue"]


class Holdup(NamedTuple):
    start: float
    end: float
    kind: Kind
    # The way that it queued for, or the place where it waited.
    where: str = ""


def holdups(run: Run) -> dict[str, list[Holdup]]:
    """Each robot's, in order and apart. Whatever else held it during a pause, the pause did."""
    pauses = [Holdup(start, end, "pause") for start, end in sorted(run.pauses)]
    found = defaultdict(pauses.copy, {robot: pauses.copy() for robot in run.site.robots})
    for stay in run.confirmations:
        found[stay.robot] += _outside(pauses, Holdup(stay.start, stay.end, "person", stay.place))
    # Ways that are claimed together are waited for together.
    free_at: dict[str, float] = {}
    for one in sorted(run.passages, key=lambda one: one.start):
        asked = max(one.asked, free_at.get(one.robot, one.asked))
        found[one.robot] += _outside(pauses, Holdup(asked, one.start, "queue", one.way))
        free_at[one.robot] = one.end
    return {robot: sorted(own) for robot, own in found.items()}


def _outside(pauses: list[Holdup], holdup: Holdup) -> Iterator[Holdup]:
    start = holdup.start
    for pause, _ in between(pauses, start, holdup.end):
        if pause.start > start:
            yield holdup._replace(start=start, end=pause.start)
        start = pause.end
    if holdup.end > start:
        yield holdup._replace(start=start)
