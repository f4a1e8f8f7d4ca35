"""How far a mission has got. Where the record and the robot differ, the record counts."""

from auctioneer.core.records import MissionRecord
from common.model.mission import FINAL_STATUSES
from common.wire.messages import Status
from common.wire.plans import Phase


def phase_of(record: MissionRecord, status: Status | None) -> Phase | None:
    """`status` is the latest of the robot that has it."""
    if record.status in FINAL_STATUSES:
        return None
    if record.status == "interrupted":
        return "carrying" if record.carrier else None
    if record.awaiting:
        return "awaiting_confirmation"
    plan, is_running = status.plan if status else (), record.status == "running"
    told = next((entry.phase for entry in plan if entry.mission == record.id), None)
    if told and told != "awaiting_confirmation":
        is_begun = told not in ("queued", "approaching")
        if is_begun == is_running:
            return told
    if is_running:
        return "carrying" if record.custody == "robot" else "loading"
    is_next = bool(plan) and plan[0].mission == record.id
    is_on_its_way = is_next and status is not None and status.activity in ("moving", "waiting")
    return "approaching" if is_on_its_way else "queued"
