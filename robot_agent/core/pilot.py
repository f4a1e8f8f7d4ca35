"""The step that the robot is on, and where and when that leaves it."""

from common.model.mission import Mission
from common.model.schedule import Outset
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle
from robot_agent.core.events import (
    CarryOut,
    Charge,
    Command,
    GoTo,
    Observed,
    Step,
    StepEnded,
    Stop,
)
from robot_agent.core.meter import Meter

# An overdue step is expected to take as long again as it is overdue, up to this.
MAX_PESSIMISM_S = 600.0


class Pilot:
    def __init__(self, vehicle: Vehicle, place: str, meter: Meter, ready_at: float) -> None:
        self.vehicle = vehicle
        self.place = place
        self.meter = meter
        self.ready_at = ready_at
        self.step: Step | None = None
        self.stopping = False
        self.commands: list[Command] = []
        # The places ahead on this step, each with the time at which it should be reached.
        self._ahead: list[tuple[str, float]] = []

    @property
    def due_at(self) -> float | None:
        return self._ahead[-1][1] if self._ahead else None

    def go_to(self, place: str, now: float) -> None:
        self._begin(GoTo(place))
        self._route(place, now)
        self.meter.draw(now, self.vehicle.robot.power_w.empty, working=True)

    def carry_out(self, step: CarryOut, start: float, now: float) -> None:
        self._begin(step)
        mission = step.mission
        duration_s, work_wh = self._needs(mission)
        end_place = mission.destination if mission.destination in self.vehicle.map.index else None
        self._ahead = [(end_place or self.place, max(start + duration_s, now))]
        if duration_s:
            self.meter.draw(now, work_wh / duration_s * SECONDS_PER_HOUR, working=True)
        else:
            self.meter.spend(now, work_wh)

    def _needs(self, mission: Mission) -> tuple[float, float]:
        if self.vehicle.unfit_for(mission):
            # Only a resumed mission can be one that the map or the robot no longer suits.
            return mission.service_s, 0.0
        job = self.vehicle.job(mission)
        return job.duration_s, job.work_wh

    def charge(self, now: float) -> None:
        self._begin(Charge())
        self.meter.draw(now, -self.vehicle.robot.charge_w, working=False)

    def stand(self, now: float, *, at_origin: bool) -> None:
        power = self.vehicle.robot.power_w
        self.meter.draw(now, power.waiting if at_origin else power.standby, working=at_origin)

    def stop(self) -> None:
        if self.step and not self.stopping:
            self.stopping = True
            self.commands.append(Stop())

    def _begin(self, step: Step) -> None:
        self.step = step
        self.commands.append(step)

    def _route(self, destination: str, now: float) -> None:
        path = self.vehicle.empty.path(self.place, destination) or [(self.place, 0.0)]
        self._ahead = [(place, now + seconds) for place, seconds in path]

    def observe(self, seen: Observed, now: float) -> None:
        if seen.charge_wh is not None:
            self.meter.measure(now, seen.charge_wh)
        if seen.place in self.vehicle.map.index and seen.place and seen.place != self.place:
            self.place = seen.place
            if isinstance(self.step, GoTo) and self.step.place in self.vehicle.map.index:
                self._route(self.step.place, now)
        if seen.remaining_s is not None and self._ahead:
            self._ahead = [each for each in self._ahead if each[1] > now] or self._ahead[-1:]
            shift_s = now + seen.remaining_s - self._ahead[-1][1]
            self._ahead = [(place, at + shift_s) for place, at in self._ahead]

    def end_step(self, ended: StepEnded, now: float) -> None:
        if ended.place and ended.place in self.vehicle.map.index:
            self.place = ended.place
        elif ended.result == "done" and self._ahead:
            self.place = self._ahead[-1][0]
        self.step, self.stopping, self._ahead = None, False, []
        self.stand(now, at_origin=False)

    def shift_times(self, jump_s: float) -> None:
        self._ahead = [(place, at + jump_s) for place, at in self._ahead]
        self.ready_at += jump_s
        self.meter.at += jump_s

    def change_vehicle(self, vehicle: Vehicle) -> None:
        self.vehicle = self.meter.vehicle = vehicle
        if self.place not in vehicle.map.index:
            self.place = vehicle.robot.place
        self._ahead = [(p if p in vehicle.map.index else self.place, at) for p, at in self._ahead]

    def outset(self, now: float, chargers_free_at: dict[str, float]) -> Outset:
        """On an empty trip the robot is free from the next place at which it can turn."""
        place, at = self.place, now
        if self._ahead:
            place, at = next((each for each in self._ahead if each[1] >= now), self._ahead[-1])
            if at < now:
                at = now + min(now - at, MAX_PESSIMISM_S)
        allowance_wh = self.meter.allowance_wh(now, at)
        at = max(at, self.ready_at)
        plugged = isinstance(self.step, Charge) and not self.stopping
        if plugged and place in chargers_free_at:
            chargers_free_at = chargers_free_at | {place: now}
        charge_wh, recent_wh = self.meter.charge_wh(at), self.meter.recent_wh
        return Outset(place, at, charge_wh, allowance_wh, chargers_free_at, recent_wh, plugged)
