"""A central planner: at each change, it searches over every mission that is not under way."""

from math import inf

from auctioneer.analysis.baselines.baseline import Baseline, Outlook, as_fleet
from auctioneer.analysis.planning.problem import Problem, pose
from auctioneer.analysis.planning.proposal import obstacle, why_not_next
from auctioneer.analysis.planning.search import Search
from auctioneer.core import lifecycle
from auctioneer.core.records import MissionRecord
from common.model.criteria import EFFORT_WEIGHT
from common.model.mission import Mission
from common.model.schedule import evaluate
from common.model.stops import in_turn

# A budget in iterations, not seconds, so that a replay repeats.
ITERATIONS_PER_MISSION = 50
MOST_ITERATIONS = 2000


class Central(Baseline):
    def dispatch(self, fleet: list[Outlook], waiting: list[MissionRecord]) -> None:
        missions = [mission for robot in fleet for mission in robot.movable]
        missions += map(self.ledger.offer, waiting)
        unplaced = dict.fromkeys(missions)
        for robot, sequence in self._search(fleet, missions) if fleet and missions else ():
            while culprit := evaluate(robot.vehicle, robot.outset, in_turn(sequence)).culprit:
                sequence.remove(culprit)
            if sequence != robot.movable:
                for mission in sequence:
                    self.award(self.ledger.missions[mission.id], robot.member)
            for mission in sequence:
                del unplaced[mission]
        for mission in unplaced:
            self._put_off(self.ledger.missions[mission.id], fleet)

    def pose(self, fleet: list[Outlook], missions: list[Mission]) -> Problem:
        return pose(as_fleet(fleet), missions)

    def _search(
        self, fleet: list[Outlook], missions: list[Mission]
    ) -> list[tuple[Outlook, list[Mission]]]:
        problem = self.pose(fleet, missions)
        for number, (_, vehicle, outset, _) in enumerate(fleet):
            if vehicle.chargers:
                # The search knows no charging stops. The robot adds them to what it is given.
                problem.usable_wh[number] = inf
                for column, mission in enumerate(missions):
                    if why_not_next(vehicle, outset, mission):
                        problem.duration_s[number, column] = inf
        numbers = {mission: number for number, mission in enumerate(missions)}
        present = [[numbers[mission] for mission in robot.movable] for robot in fleet]
        search = Search(problem, present, effort_weight=EFFORT_WEIGHT)
        search.run_for(min(ITERATIONS_PER_MISSION * len(missions), MOST_ITERATIONS))
        sequences = ([missions[number] for number in route] for route in search.routes)
        return list(zip(fleet, sequences, strict=True))

    def _put_off(self, record: MissionRecord, fleet: list[Outlook]) -> None:
        limit = self.ledger.settings.site.objective.rejection_cost
        latest_end = record.mission.latest_end
        if limit is None or obstacle(as_fleet(fleet), self.ledger.offer(record)):
            self.leave_waiting(record, fleet, "no robot has the energy or a path for it just now")
            return
        reason = f"it would add more than the rejection cost of {limit:g}"
        if self.ledger.now <= latest_end:
            self.leave_waiting(record, fleet, f"put off: {reason}")
            self.deadline = min(self.deadline, latest_end + 1e-3)
        else:
            record.grant = None
            lifecycle.finish(
                self.ledger, record, "rejected", f"its latest end has passed, and {reason}"
            )
