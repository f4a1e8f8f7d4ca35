from pathlib import Path
from typing import NamedTuple

from auctioneer.traces.missions import Trace, clean_rows
from common.files.times import parse_time
from common.model.mission import Status
from common.model.site import Site


class ScheduleRow(NamedTuple):
    id: str
    robot: str | None
    start: float | None
    end: float | None
    status: Status = "done"
    reason: str = ""


def read_schedule(path: Path, site: Site, trace: Trace) -> list[ScheduleRow]:
    return [
        ScheduleRow(
            r["id"],
            r.get("robot"),
            parse_time(r["start"], site.timezone) if "start" in r else None,
            parse_time(r["end"], site.timezone) if "end" in r else None,
            r.get("status", "done"),
        )
        for r in clean_rows(path)
    ]
