"""What a mission's record comes to when a replay ends."""

from auctioneer.analysis.results.run import Outcome
from auctioneer.core.records import MissionRecord

NEVER_RESUMED = "the fleet was paused and never resumed"


def outcome_of(record: MissionRecord, *, paused: bool = False) -> Outcome:
    mission, robot = record.mission, record.robot
    if record.status == "assigned" or (record.status == "waiting" and paused):
        reason = f"{robot} could not start it within a day; it lacks the charge, or a charger"
        return Outcome(mission, "waiting", reason=NEVER_RESUMED if paused else reason)
    if record.status == "running":
        reason = NEVER_RESUMED if paused else f"{robot} could not get any further with it"
        return Outcome(mission, "interrupted", robot, record.start, None, reason)
    return Outcome(mission, record.status, robot, record.start, record.end, record.reason)
