from pathlib import Path
from typing import Literal, NamedTuple

from auctioneer.traces.missions import Trace, clean_rows
from common.files.times import parse_time
from common.model.site import Site

EventKind = Literal["join", "leave", "fail", "delay", "cancel"]


class FleetEvent(NamedTuple):
    at: float
    event: EventKind
    robot: str | None = None
    mission: str | None = None
    seconds: float | None = None


def read_events(path: Path, site: Site, trace: Trace) -> list[FleetEvent]:
    return [
        FleetEvent(
            parse_time(r["at"], site.timezone),
            r["event"],
            r.get("robot"),
            r.get("mission"),
            float(r["seconds"]) if "seconds" in r else None,
        )
        for r in clean_rows(path)
    ]
