"""Why missions would be late even with a robot ready at every origin, and what would help."""

from collections import defaultdict
from math import ceil, inf

from auctioneer.analysis.studies.fleets import Fleets
from auctioneer.analysis.studies.service_level import ServiceLevel
from auctioneer.inputs.abilities import CAUSES_SHOWN
from auctioneer.inputs.traces.missions import Trace
from auctioneer.wording import duration
from common.files.problems import counted
from common.model.mission import Mission
from common.model.request import MissionRequest

OFF_SHIFT = "no able robot is on shift in time; widen shifts under [[robots]]"
OWN_DATES = (
    "the log's own dates leave up to {short} less than the quickest robot takes; "
    "use --tolerance {minutes}min, or a higher speed_loaded"
)
NOTICE = "the notice is up to {short} too short for the trip; use --notice {notice}min"
DUE = (
    "the derived due date is up to {short} too soon for the quickest robot; "
    "add that to end_slack_s {family}, or lower nominal_speed"
)
START = (
    "the start, derived from the due date, is up to {short} too late for the quickest robot; "
    "add that to early_s {family}, or lower nominal_speed"
)


def obstacles(trace: Trace, level: ServiceLevel, fleets: Fleets) -> list[str]:
    shortfalls_s: dict[tuple[str, str | None], list[float]] = defaultdict(list)
    covered = [mission for mission in trace.missions if level.covers(mission)]
    requests = {request.id: request for request in trace.requests}
    for mission in covered:
        end = mission.release + fleets.quickest_s[mission.id]
        if end < inf and not level.in_time(mission, end):
            on_shift = level.in_time(mission, mission.release + fleets.trip_s[mission.id])
            cause = OFF_SHIFT if on_shift else _cause(mission, requests[mission.id], trace)
            family = mission.family if "{family}" in cause else None
            end = mission.release + fleets.trip_s[mission.id]
            shortfalls_s[cause, family].append(end - mission.due - level.tolerance_s)
    found = fleets.abilities.obstacles(covered)
    ranked = sorted(shortfalls_s.items(), key=lambda item: -len(item[1]))
    for (cause, family), each_s in ranked[:CAUSES_SHOWN]:
        advice = cause.format(
            short=duration(ceil(max(each_s))),
            minutes=ceil((max(each_s) + level.tolerance_s) / 60),
            notice=ceil((max(each_s) + (trace.options.notice_s or 0.0)) / 60),
            family=f"of the family {family!r}" if family else "of a family that you give them",
        )
        found.append(f"for {counted(len(each_s), 'mission')}, {advice}")
    return found


def _cause(mission: Mission, request: MissionRequest, trace: Trace) -> str:
    """A setting helps only if it moves the date that binds."""
    if mission.requested > mission.earliest_start and mission.id in trace.noticed:
        return NOTICE
    if request.due is None and request.latest_end is None:
        return DUE
    if request.earliest_start is None and mission.earliest_start > mission.requested:
        return START
    return OWN_DATES
