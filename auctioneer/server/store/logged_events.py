"""The daemon's notes as the events that would have a replay do the same."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from auctioneer.core.records import MissionRecord, Note
from auctioneer.inputs.traces.event_details import EDITABLE, Changes, LinkName
from auctioneer.inputs.traces.events import Action, EventKind, FleetEvent

PRESENCE_KINDS = ("joined", "left", "lost", "drained", "restored")
PROGRESS_KINDS = ("started", "resumed", "done", "interrupted", "withdrawn")
ORDERS: dict[str, EventKind] = {
    "cancelled": "cancel",
    "closed": "close",
    "reopened": "reopen",
    "paused": "pause",
    "unpaused": "resume",
    "edited": "edit",
    "pinned": "pin",
    "settled": "settle",
}
KINDS = (*PRESENCE_KINDS, *PROGRESS_KINDS, *ORDERS)


def events_of(history: Sequence[Note], records: Mapping[str, MissionRecord]) -> list[FleetEvent]:
    wanted = (n for n in history if n.kind in ORDERS and (not n.mission or n.mission in records))
    orders = (_order(note, records) for note in wanted)
    events = [*_presence(history), *(e for e in orders if e.changes or e.event != "edit")]
    return sorted(events, key=lambda event: event.at)


def _presence(history: Sequence[Note]) -> Iterator[FleetEvent]:
    """A replay knows no draining: a robot is in its fleet while it is present and not drained.

    One that worked on through a silence is one that left: it ends what it has, and starts no more.
    """
    present: set[str | None] = set()
    drained: set[str | None] = set()
    survived = _survived(history)
    for number, note in enumerate(history):
        if note.kind not in PRESENCE_KINDS:
            continue
        robot, served = note.robot, note.robot in present - drained
        group = drained if note.kind in ("drained", "restored") else present
        (group.add if note.kind in ("joined", "drained") else group.discard)(robot)
        if note.kind == "lost":
            yield FleetEvent(
                note.since or note.at, "leave" if number in survived else "fail", robot
            )
        elif served != (robot in present - drained):
            yield FleetEvent(note.at, "leave" if served else "join", robot)


def _survived(history: Sequence[Note]) -> set[int]:
    """The losses, by position, after which the robot carried on with a mission by itself."""
    running: dict[str | None, set[str | None]] = defaultdict(set)
    lost_with: dict[str | None, int] = {}
    survived = set()
    for number, note in enumerate(history):
        if note.kind == "lost":
            lost_with |= dict.fromkeys(running.pop(note.robot, ()), number)
        elif note.kind in ("started", "resumed", "done", "settled") and note.mission in lost_with:
            loss = lost_with.pop(note.mission)
            # A robot that is sent on with its load has a text for that, and had stopped.
            went_on = note.kind == "done" or (note.kind == "resumed" and not note.text)
            if went_on and note.robot == history[loss].robot:
                survived.add(loss)
        if note.kind in ("started", "resumed"):
            running[note.robot].add(note.mission)
        elif note.kind in PROGRESS_KINDS:
            running[note.robot or note.from_robot].discard(note.mission)
    return survived


def _order(note: Note, records: Mapping[str, MissionRecord]) -> FleetEvent:
    event = FleetEvent(note.at, ORDERS[note.kind], mission=note.mission)
    match event.event:
        case "close" | "reopen":
            return event._replace(link=_link(note))
        case "edit":
            return event._replace(changes=note.changes or _all_changes(records[note.mission or ""]))
        case "pin":
            return event._replace(robot=note.robot)
        case "settle":
            action, _, origin = note.text.partition(" from ")
            return event._replace(action=cast(Action, action), origin=origin or None)
    return event


def _link(note: Note) -> LinkName:
    """Notes of version 1 have only their text."""
    one, is_pair, other = note.text.partition(" - ")
    return note.link or ((one, other) if is_pair else note.text)


def _all_changes(record: MissionRecord) -> Changes:
    """Notes of version 1 hold no values, so each edit is taken to have made them all."""
    values = ((name, getattr(record.revised or record.request, name)) for name in EDITABLE)
    return {name: value for name, value in values if value != getattr(record.request, name)}
