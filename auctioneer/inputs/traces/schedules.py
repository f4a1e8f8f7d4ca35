"""A schedule to score: who did each mission, and when."""

from pathlib import Path
from typing import NamedTuple, cast, get_args

from auctioneer.inputs.traces.identities import refuse_repeats
from auctioneer.inputs.traces.missions import Trace
from auctioneer.inputs.traces.options import SCHEDULE_FIELDS
from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.side_files import finish, frame_of
from auctioneer.inputs.traces.timing.moments import read_moments
from common.files.names import Names, quoted
from common.model.mission import Status
from common.model.site import Site

DONE_NEEDS = ("robot", "start", "end")


class ScheduleRow(NamedTuple):
    id: str
    robot: str | None
    start: float | None
    end: float | None
    status: Status = "done"
    reason: str = ""


def read_schedule(path: Path, site: Site, trace: Trace) -> list[ScheduleRow]:
    requested = {mission.id: mission.requested for mission in trace.missions}
    records = Records(
        path,
        trace.options.schedule,
        SCHEDULE_FIELDS,
        required=("id",),
        names=(*site.robots, *requested),
        section="schedule",
        needed_columns=DONE_NEEDS,
    )
    ids = [name or "" for name in records.names("id", Names("mission", requested))]
    refuse_repeats(records, ids)
    frame = frame_of(trace)
    near = [requested.get(name, frame.first) for name in ids]
    times = read_moments(records, ("start", "end"), site.timezone, frame, near)[0]
    robots = records.names("robot", Names("robot", site.robots))
    statuses, reasons = _statuses(records), records.texts("reason")
    for row, (start, end) in enumerate(zip(times["start"], times["end"], strict=True)):
        if start is not None and end is not None and end < start:
            problem = f"is {start - end:g} s before the start; correct one"
            records.refuse(row, "end", f"{quoted(records.written(row, 'end'))} {problem}")
    return [
        ScheduleRow(ids[n], robots[n], times["start"][n], times["end"][n], statuses[n], reasons[n])
        for n in finish(records, trace)
    ]


def _statuses(records: Records) -> list[Status]:
    stated = records.names("status", Names("status", get_args(Status)))
    timed = map(any, zip(records.texts("start"), records.texts("end"), strict=True))
    statuses = [
        cast(Status, status or ("done" if has_times else "waiting"))
        for status, has_times in zip(stated, timed, strict=True)
    ]
    done = [row for row, status in enumerate(statuses) if status == "done"]
    for field in DONE_NEEDS:
        records.require(field, done, "a mission that was done needs it")
    return statuses
