"""What only the auctioneer's notes tell of a run, be it replayed or live."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from auctioneer.analysis.results.run import Outcome, Stay
from auctioneer.core.records import Note

PAUSE_KINDS = ("paused", "unpaused")
BREAKS = ("interrupted", "withdrawn", "stranded")
ENDS_A_WAIT = (*BREAKS, "awaiting", "started", "served", "done", "cancelled", "moved")
KINDS = frozenset({*PAUSE_KINDS, *ENDS_A_WAIT, "confirmed", "unanswered", "resumed"})


class Told(NamedTuple):
    attempts: list[Outcome]
    confirmations: list[Stay]
    pauses: list[tuple[float, float]]


def told_by(notes: Sequence[Note], outcomes: Iterable[Outcome], now: float) -> Told:
    """What has not ended lasts until `now`."""
    stories = defaultdict(list)
    for note in notes:
        stories[note.mission].append(note)
    told = Told([], [], list(_pauses(stories[None], now)))
    for outcome in outcomes:
        story = stories[outcome.mission.id]
        told.attempts.extend(_attempts(outcome, story, now))
        told.confirmations.extend(_confirmations(outcome, story, now))
    return told


def _pauses(notes: Iterable[Note], now: float) -> Iterator[tuple[float, float]]:
    since = None
    for note in notes:
        if note.kind == "paused":
            since = note.at
        elif note.kind == "unpaused" and since is not None:
            yield since, note.at
            since = None
    if since is not None:
        yield since, max(now, since)


def _attempts(outcome: Outcome, story: Sequence[Note], now: float) -> Iterator[Outcome]:
    attempts: list[Outcome] = []
    for note in story:
        if note.kind == "started":
            attempts.append(Outcome(outcome.mission, "interrupted", note.robot, note.at))
        elif attempts and note.kind == "resumed":
            attempts[-1] = attempts[-1]._replace(end=None)
        elif (
            attempts and attempts[-1].end is None and (note.kind in BREAKS or note.stop == "return")
        ):
            attempts[-1] = attempts[-1]._replace(end=note.ended or note.at)
    if attempts and outcome.start is not None:
        last = attempts.pop()
        end = now if outcome.status == "running" else last.end
        if outcome.end is None and end is not None:
            yield outcome._replace(end=max(end, outcome.start))
    yield from (attempt for attempt in attempts if attempt.end is not None)


def _confirmations(outcome: Outcome, story: Sequence[Note], now: float) -> Iterator[Stay]:
    """A press of the robot's own button is noted only with the stop that it let begin."""
    gives_up, wait = outcome.mission.on_timeout != "wait", None
    for note in story:
        answered = note.kind == "confirmed" and note.by is not None
        if wait and (
            note.kind in ENDS_A_WAIT or answered or (note.kind == "unanswered" and gives_up)
        ):
            yield wait._replace(end=max(note.at if note.began is None else note.began, wait.start))
            wait = None
        if note.kind == "awaiting":
            wait = Stay(note.robot or "", note.place or "", note.at, max(now, note.at))
    if wait:
        yield wait
