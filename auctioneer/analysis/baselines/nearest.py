"""Earliest due first, to the nearest idle robot: what many fleet managers do."""

from auctioneer.analysis.baselines.baseline import Baseline, Outlook
from auctioneer.analysis.planning.proposal import why_not_next
from auctioneer.core.records import MissionRecord
from common.model.mission import Mission

# A mission is handed out from this long before its earliest start.
LEAD_S = 120.0


class Nearest(Baseline):
    def dispatch(self, fleet: list[Outlook], waiting: list[MissionRecord]) -> None:
        idle = [each for each in fleet if not (each.member.assigned or each.member.grants)]
        for record in sorted(waiting, key=lambda record: (record.mission.due, record.id)):
            mission = self.ledger.offer(record)
            if self.ledger.now < (offered_at := mission.earliest_start - LEAD_S):
                self.deadline = min(self.deadline, offered_at)
            elif able := [r for r in idle if not why_not_next(r.vehicle, r.outset, mission)]:
                nearest = min(able, key=lambda each: (_trip_s(each, mission), each.member.id))
                idle.remove(nearest)
                self.award(record, nearest.member)
            elif idle or not fleet:
                self.leave_waiting(record, fleet, "no robot that can do it is idle")


def _trip_s(robot: Outlook, mission: Mission) -> float:
    return robot.vehicle.empty.seconds(robot.outset.place, mission.origin)
