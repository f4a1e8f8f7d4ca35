"""A robot's work, booked to the budget periods in which it was done."""

from collections import defaultdict

from auctioneer.analysis.results.run import EnergyUse
from common.model.budget import earned_wh, period_at
from common.model.robot import Robot
from common.model.site import Rules


class EnergyAccount:
    def __init__(self, robot: Robot, rules: Rules) -> None:
        self._robot = robot
        self._rules = rules
        # By the start of the budget period.
        self._work_wh: dict[float, float] = defaultdict(float)

    def spend(self, start: float, end: float, work_wh: float) -> None:
        while work_wh:
            period_start, period_end = period_at(self._rules, start)
            within = end <= period_end or period_end <= start
            part_wh = work_wh if within else work_wh * (period_end - start) / (end - start)
            self._work_wh[period_start] += part_wh
            start, work_wh = period_end, work_wh - part_wh

    def uses(self, run_end: float) -> list[EnergyUse]:
        uses = []
        for start, work_wh in sorted(self._work_wh.items()):
            end = max(min(period_at(self._rules, start)[1], run_end), start)
            allowed_wh = earned_wh(self._robot, self._rules, end - start)
            uses.append(EnergyUse(self._robot.id, start, end, work_wh, allowed_wh))
        return uses
