"""The battery's charge between measurements, and the work done in this budget period."""

from math import exp, inf

from common.model.budget import allowance_wh, period_at
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle

# Work counts as recent with this time constant.
RECENT_S = 7200.0


class Meter:
    def __init__(
        self, vehicle: Vehicle, now: float, charge_wh: float, period_start: float, spent_wh: float
    ) -> None:
        self.vehicle = vehicle
        self.at = now
        self.period_start = period_start
        self.spent_wh = spent_wh
        self._charge_wh = charge_wh
        self._draw_w = vehicle.robot.power_w.standby
        self._working = False
        # Changes only with the draw, so that a charging robot's target stands still.
        self.recent_wh = 0.0
        self._drawing_since = now

    def charge_wh(self, at: float) -> float:
        """Assuming that the present draw goes on until then."""
        if self.vehicle.robot.battery_wh is None:
            return inf
        used_wh = self._draw_w * (at - self.at) / SECONDS_PER_HOUR
        return min(max(self._charge_wh - used_wh, 0.0), self.vehicle.robot.capacity_wh)

    def allowance_wh(self, now: float, busy_until: float) -> float:
        """What is left of the budget as of `now`, once the present step is paid for."""
        robot, rules = self.vehicle.robot, self.vehicle.rules
        if robot.energy_budget_wh is None:
            return inf
        self._settle(now)
        return allowance_wh(robot, rules, now, self.spent_wh + self._work_wh(busy_until - now))

    def draw(self, now: float, watts: float, *, working: bool) -> None:
        self._settle(now)
        seconds, self._drawing_since = now - self._drawing_since, now
        kept = exp(-max(seconds, 0.0) / RECENT_S)
        self.recent_wh = self.recent_wh * kept + self._work_wh(RECENT_S * (1 - kept))
        self._draw_w, self._working = watts, working

    def spend(self, now: float, work_wh: float) -> None:
        self._settle(now)
        self._charge_wh -= work_wh
        self.spent_wh += work_wh
        self.recent_wh += work_wh

    def measure(self, now: float, charge_wh: float) -> None:
        self._settle(now)
        if self.vehicle.robot.battery_wh is not None:
            self._charge_wh = charge_wh

    def _settle(self, now: float) -> None:
        if self.vehicle.robot.energy_budget_wh is not None:
            period_start = period_at(self.vehicle.rules, now)[0]
            if period_start > self.period_start:
                self.period_start, self.spent_wh = period_start, 0.0
            self.spent_wh += self._work_wh(now - max(self.at, period_start))
        self._charge_wh, self.at = self.charge_wh(now), now

    def _work_wh(self, seconds: float) -> float:
        return self._draw_w * max(seconds, 0.0) / SECONDS_PER_HOUR if self._working else 0.0
