"""What one simulated robot really did, whatever its agent believed."""

from collections import defaultdict
from math import inf

from auctioneer.analysis.results.run import EnergyUse, Move, Stay
from common.model.budget import earned_wh, period_at
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle
from robot_agent.core.events import CarryOut, GoTo, Step


class Logbook:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._robot = vehicle.robot
        self.moves: list[Move] = []
        self.charges: list[Stay] = []
        self.waits: list[Stay] = []
        self.lowest_charge_wh = inf
        self._step: tuple[Step, str, float] | None = None
        self._wait: tuple[str, float] | None = None
        # By the start of the budget period.
        self._work_wh: dict[float, float] = defaultdict(float)

    def begin_step(self, step: Step, place: str, now: float) -> None:
        self._step = step, place, now

    def end_step(self, place: str, now: float, *, cut_off: bool = False) -> None:
        """A trip that is cut off took energy, but is no completed move."""
        if self._step is None:
            return
        (step, origin, start), self._step = self._step, None
        power, hours = self._robot.power_w, (now - start) / SECONDS_PER_HOUR
        if isinstance(step, GoTo):
            self._spend(start, now, power.empty * hours)
            if place != origin and not cut_off:
                self.moves.append(Move(self._robot.id, origin, place, start, now))
        elif isinstance(step, CarryOut):
            job = self._vehicle.job(step.mission)
            if step.mission.energy_wh is None:
                self._spend(start, now, power.loaded * hours)
            elif not step.resume:
                share = min((now - start) / job.duration_s, 1.0) if job.duration_s else 1.0
                self._spend(start, now, job.work_wh * share)
        elif now > start:
            self.charges.append(Stay(self._robot.id, place, start, now))

    def begin_wait(self, place: str, now: float) -> None:
        self._wait = self._wait or (place, now)

    def end_wait(self, now: float) -> None:
        if self._wait is None:
            return
        (place, start), self._wait = self._wait, None
        if now > start:
            self.waits.append(Stay(self._robot.id, place, start, now))
            self._spend(start, now, self._robot.power_w.waiting * (now - start) / SECONDS_PER_HOUR)

    def _spend(self, start: float, end: float, work_wh: float) -> None:
        while work_wh:
            period_start, period_end = period_at(self._vehicle.rules, start)
            within = end <= period_end or period_end <= start
            part_wh = work_wh if within else work_wh * (period_end - start) / (end - start)
            self._work_wh[period_start] += part_wh
            start, work_wh = period_end, work_wh - part_wh

    def energy(self, run_end: float) -> list[EnergyUse]:
        rules, uses = self._vehicle.rules, []
        for start, work_wh in sorted(self._work_wh.items()):
            end = max(min(period_at(rules, start)[1], run_end), start)
            allowed_wh = earned_wh(self._robot, rules, end - start)
            uses.append(EnergyUse(self._robot.id, start, end, work_wh, allowed_wh))
        return uses
