"""What befalls the fleet during a replay."""

from pathlib import Path
from typing import Literal, NamedTuple, cast, get_args

from msgspec.structs import replace

from auctioneer.inputs.traces.missions import Trace
from auctioneer.inputs.traces.options import EVENT_FIELDS
from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.side_files import finish, frame_of
from auctioneer.inputs.traces.timing.moments import read_moments
from common.files.names import Names
from common.model.site import Site

EventKind = Literal["join", "leave", "fail", "delay", "cancel"]

NEEDED_BY = {
    "robot": ("join", "leave", "fail", "delay"),
    "mission": ("cancel",),
    "seconds": ("delay",),
}


class FleetEvent(NamedTuple):
    at: float
    event: EventKind
    robot: str | None = None
    mission: str | None = None
    seconds: float | None = None


def read_events(path: Path, site: Site, trace: Trace) -> list[FleetEvent]:
    """In time order; those of one moment stay in the order of the file."""
    options, ids = trace.options, [mission.id for mission in trace.missions]
    mapping = replace(options.events, time_unit=options.events.time_unit or options.time_unit)
    records = Records(
        path,
        mapping,
        EVENT_FIELDS,
        required=("at", "event"),
        names=(*site.robots, *ids),
        section="events",
    )
    times = read_moments(records, ("at",), site.timezone, frame_of(trace))[0]["at"]
    kinds = records.names("event", Names("event", get_args(EventKind)))
    for field, needing in NEEDED_BY.items():
        for kind in needing:
            rows = (row for row, found in enumerate(kinds) if found == kind)
            records.require(field, rows, f"a {kind} needs it")
    robots = records.names("robot", Names("robot", site.robots))
    missions = records.names("mission", Names("mission", ids))
    seconds = records.amounts("seconds")
    events = [
        FleetEvent(
            times[row] or 0.0, cast(EventKind, kinds[row]), robots[row], missions[row], seconds[row]
        )
        for row in finish(records, trace)
    ]
    return sorted(events, key=lambda event: event.at)
