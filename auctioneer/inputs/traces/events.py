"""What befalls the fleet during a replay."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple, cast, get_args

from msgspec.structs import replace

from auctioneer.inputs.traces.event_details import (
    Changes,
    LinkName,
    names_in,
    read_changes,
    read_links,
)
from auctioneer.inputs.traces.missions import Trace
from auctioneer.inputs.traces.options import EVENT_FIELDS
from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.side_files import finish, frame_of
from auctioneer.inputs.traces.timing.moments import read_moments
from common.files.names import Names
from common.model.dates import DATE_FIELDS
from common.model.request import MissionRequest
from common.model.site import Site

EventKind = Literal[
    "join", "leave", "fail", "delay", "cancel",
    "close", "reopen", "pause", "resume", "edit", "pin", "settle",
]  # fmt: skip
Action = Literal["retry", "done", "cancel", "return"]

NEEDED_BY = {
    "robot": ("join", "leave", "fail", "delay"),
    "mission": ("cancel", "edit", "pin", "settle"),
    "seconds": ("delay",),
    "action": ("settle",),
}


class FleetEvent(NamedTuple):
    at: float
    event: EventKind
    robot: str | None = None
    mission: str | None = None
    seconds: float | None = None
    link: LinkName | None = None
    changes: Changes | None = None
    # For an edit, the mission as the trace has it, since the dates that it left out follow.
    request: MissionRequest | None = None
    # How an interrupted mission is settled, and where a retry picks up.
    action: Action | None = None
    origin: str | None = None


def read_events(path: Path, site: Site, trace: Trace) -> list[FleetEvent]:
    """In time order; those of one moment stay in the order of the file."""
    options, requests = trace.options, {request.id: request for request in trace.requests}
    mapping = replace(options.events, time_unit=options.events.time_unit or options.time_unit)
    records = Records(
        path,
        mapping,
        EVENT_FIELDS,
        required=("at", "event"),
        names=(*site.robots, *requests, *site.map.index, *site.priorities),
        section="events",
    )
    kinds = records.names("event", Names("event", get_args(EventKind)))
    for field, needing in NEEDED_BY.items():
        for kind in needing:
            article = "an" if kind == "edit" else "a"
            records.require(field, _rows_of(kinds, kind), f"{article} {kind} needs it")
    edits, settled = _rows_of(kinds, "edit"), _rows_of(kinds, "settle")
    moments = ("at", *DATE_FIELDS) if edits else ("at",)
    times = read_moments(records, moments, site.timezone, frame_of(trace))[0]
    robots = records.names("robot", Names("robot", site.robots))
    missions = records.names("mission", Names("mission", requests))
    seconds = records.amounts("seconds")
    links = read_links(records, _rows_of(kinds, "close", "reopen"), site)
    changes = read_changes(records, edits, times, site)
    actions = names_in(records, settled, "action", Names("action", get_args(Action)))
    origins = names_in(records, settled, "from", Names("place", site.map.index))
    events = [
        FleetEvent(
            times["at"][row] or 0.0,
            cast(EventKind, kinds[row]),
            robots[row],
            missions[row],
            seconds[row],
            links.get(row),
            changes.get(row),
            requests[missions[row] or ""] if row in changes else None,
            cast(Action | None, actions[row]),
            origins[row],
        )
        for row in finish(records, trace)
    ]
    return sorted(events, key=lambda event: event.at)


def _rows_of(kinds: Sequence[str | None], *wanted: str) -> list[int]:
    return [row for row, kind in enumerate(kinds) if kind in wanted]
