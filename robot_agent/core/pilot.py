"""The step that the robot is on, and where and when that leaves it."""

from collections.abc import Mapping
from math import inf

from common.model.legs import Leg
from common.model.schedule import Outset
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle
from robot_agent.core.events import (
    Act,
    Await,
    Charge,
    Command,
    Drive,
    Halt,
    Observed,
    Onward,
    Step,
    StepEnded,
)
from robot_agent.core.meter import Meter
from robot_agent.core.stopwatch import Stopwatch

# An overdue step is expected to take as long again as it is overdue, up to this.
MAX_PESSIMISM_S = 600.0
# A step is far overdue once it has taken twice its time, and this much more than its time.
OVERDUE_S = 120.0


class Pilot:
    def __init__(self, vehicle: Vehicle, place: str, meter: Meter, ready_at: float) -> None:
        self.vehicle = vehicle
        self.place = place
        # Where its present step began.
        self.rested_at = place
        self.meter = meter
        self.ready_at = ready_at
        self.step: Step | None = None
        self.stopping = self.is_waiting = False
        # Whether the leg that it drives must be finished, and the leg that is sure to follow it.
        self.bound = False
        self.onward: Leg | None = None
        self.commands: list[Command] = []
        # The places of this step, each with the time at which it should be reached.
        self.ahead: tuple[tuple[str, float], ...] = ()
        self.overdue_at = inf
        self.stopwatch = Stopwatch()

    @property
    def due_at(self) -> float | None:
        return self.ahead[-1][1] if self.ahead else None

    @property
    def is_driving(self) -> bool:
        return isinstance(self.step, Drive)

    def drive(self, leg: Leg, now: float, *, bound: bool) -> None:
        self._begin(Drive(leg), now)
        self.bound = bound
        self._expect(self.vehicle.passing_times(leg, now), now)
        self.meter.draw(now, self.vehicle.trip_w(leg.stop, loaded=bool(leg.loads)), working=True)

    def promise(self, leg: Leg) -> None:
        self.onward, self.bound = leg, True
        self.commands.append(Onward(leg))

    def act(self, act: Act, began: float, now: float) -> None:
        self._begin(act, now)
        stop, vehicle = act.stop, self.vehicle
        place, seconds, work_wh = self.place, vehicle.stop_times(stop)[1], vehicle.stop_wh(stop)
        if act.whole and (job := vehicle.job(stop.mission)).duration_s < inf:
            place, seconds, work_wh = stop.mission.destination, job.duration_s, job.work_wh
        self._expect(((place, max(began + seconds, now)),), now)
        if seconds:
            self.meter.draw(now, work_wh / seconds * SECONDS_PER_HOUR, working=True)
        else:
            self.meter.spend(now, work_wh)

    def await_person(self, step: Await, now: float) -> None:
        self._begin(step, now)
        self.ahead = ((self.place, now + self.vehicle.stop_times(step.stop)[0]),)
        self.stand(now, waiting=True)

    def charge(self, now: float) -> None:
        self._begin(Charge(), now)
        self.meter.draw(now, -self.vehicle.robot.charge_w, working=False)

    def stand(self, now: float, *, waiting: bool) -> None:
        power, self.is_waiting = self.vehicle.robot.power_w, waiting
        self.meter.draw(now, power.waiting if waiting else power.standby, working=waiting)

    def halt(self) -> None:
        if self.step and not (self.stopping or self.bound):
            self.stopping = True
            self.commands.append(Halt())

    def _begin(self, step: Step, now: float) -> None:
        self.stopwatch.began = now
        self.step, self.rested_at, self.is_waiting = step, self.place, False
        self.commands.append(step)

    def _expect(self, ahead: tuple[tuple[str, float], ...], now: float) -> None:
        self.ahead, due_at = ahead, ahead[-1][1]
        self.overdue_at = due_at + max(due_at - now, OVERDUE_S)

    def observe(self, seen: Observed, now: float) -> None:
        if seen.charge_wh is not None:
            self.meter.measure(now, seen.charge_wh)
        if seen.place in self.vehicle.map.index and seen.place and seen.place != self.place:
            self.place = seen.place
            if isinstance(self.step, Drive):
                self._pass(seen.place, now)
        if seen.remaining_s is not None and self.ahead:
            self._shift(now + seen.remaining_s - self.ahead[-1][1], after=now)

    def _pass(self, place: str, now: float) -> None:
        for number, (passed, at) in enumerate(self.ahead):
            if passed == place:
                self._expect(tuple((p, t + now - at) for p, t in self.ahead[number:]), now)
                return

    def _shift(self, by_s: float, after: float) -> None:
        ahead = [each for each in self.ahead if each[1] > after] or self.ahead[-1:]
        self.ahead = tuple((place, at + by_s) for place, at in ahead)

    def end_step(self, ended: StepEnded, now: float) -> None:
        if ended.place and ended.place in self.vehicle.map.index:
            self.place = ended.place
        elif ended.result == "done" and self.ahead:
            self.place = self.ahead[-1][0]
        self.step, self.ahead, self.overdue_at = None, (), inf
        self.stopping, self.bound, self.onward = False, False, None
        self.stand(now, waiting=False)

    def shift_times(self, jump_s: float) -> None:
        self._shift(jump_s, after=-inf)
        self.stopwatch.began = None
        self.ready_at += jump_s
        self.overdue_at += jump_s
        self.meter.at += jump_s

    def change_vehicle(self, vehicle: Vehicle) -> None:
        self.vehicle = self.meter.vehicle = vehicle
        known = vehicle.map.index
        if self.place not in known:
            self.place = self.rested_at = vehicle.robot.place
        self.ahead = tuple((p if p in known else self.place, at) for p, at in self.ahead)

    def free(self, now: float) -> tuple[str, float]:
        """Where and when it can next turn to something else."""
        if not self.ahead:
            return self.place, now
        place, at = self.ahead[-1]
        if not self.bound:
            for place, at in self.ahead:  # noqa: B007
                if at >= now:
                    break
        if at < now:
            at = now + min(now - at, MAX_PESSIMISM_S)
        if self.onward and all(each in self.vehicle.map.index for each in self.onward.places):
            return self.vehicle.passing_times(self.onward, at)[-1]
        return place, at

    def outset(self, now: float, chargers_free_at: Mapping[str, float]) -> Outset:
        place, at = self.free(now)
        allowance_wh, charge_wh = self.meter.allowance_wh(now, at), self.meter.charge_wh(at)
        if isinstance(self.step, Await):
            # The stop is still in the plan, with its whole wait.
            at -= self.vehicle.stop_times(self.step.stop)[0]
        plugged = isinstance(self.step, Charge) and not self.stopping
        if plugged and place in chargers_free_at:
            chargers_free_at = {**chargers_free_at, place: now}
        at, recent_wh = max(at, self.ready_at), self.meter.recent_wh
        return Outset(place, at, charge_wh, allowance_wh, chargers_free_at, recent_wh, plugged)
