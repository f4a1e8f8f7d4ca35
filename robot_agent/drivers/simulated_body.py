"""A simulated robot with no clock of its own, for both the default driver and replay."""

from collections.abc import Callable
from math import inf

from common.model.legs import Leg
from common.model.stops import Stop
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Passings, Vehicle
from robot_agent.core.events import (
    Act,
    Await,
    Charge,
    Command,
    Drive,
    Halt,
    Observed,
    Step,
    StepEnded,
)

DONE = StepEnded("done")


class SimulatedBody:
    """`pace` gives, for each leg and act, how many times longer than planned it takes."""

    def __init__(
        self,
        vehicle: Vehicle,
        place: str,
        charge_wh: float,
        pace: Callable[[], float] = lambda: 1.0,
    ) -> None:
        self.vehicle = vehicle
        self.place = place
        self.charge_wh = charge_wh
        self.step: Step | None = None
        # The places of the present step, and when it passes each.
        self.ahead: Passings = ()
        self._pace = pace
        self._ending = DONE
        # When it will notice that it is off its pace, and say so.
        self._estimate_at = inf
        # A step draws until the moment at which it was to end: a delay costs time, not energy.
        self._draw_w, self._draw_until = vehicle.robot.power_w.standby, inf
        self._metered_at: float | None = None

    @property
    def deadline(self) -> float:
        return min(self.ahead[-1][1], self._estimate_at) if self.ahead else inf

    def obey(self, command: Command, now: float) -> None:
        self._meter(now)
        if isinstance(command, Halt):
            self._halt(now)
        elif isinstance(command, Step):
            self.step, self._ending = command, DONE
            robot = self.vehicle.robot
            if isinstance(command, Drive):
                self._drive(command.leg, now)
            elif isinstance(command, Act):
                self._act(command.stop, now)
            else:
                charging = isinstance(command, Charge)
                self._draw_w = -robot.charge_w if charging else robot.power_w.waiting

    def _drive(self, leg: Leg, now: float) -> None:
        pace, watts = self._pace(), self.vehicle.trip_w(leg.stop, loaded=bool(leg.loads))
        self._set_off(self.vehicle.passing_times(leg, now, pace), pace, watts, now)

    def _act(self, stop: Stop, now: float) -> None:
        work_wh = self.vehicle.stop_wh(stop)
        if stop.seconds:
            pace, watts = self._pace(), work_wh / stop.seconds * SECONDS_PER_HOUR
            self._set_off(((self.place, now + stop.seconds * pace),), pace, watts, now)
        else:
            self.charge_wh -= work_wh
            self.ahead = ((self.place, now),)

    def _set_off(self, ahead: Passings, pace: float, watts: float, now: float) -> None:
        self.ahead, ends_at = ahead, ahead[-1][1]
        self._draw_w, self._draw_until = watts, ends_at
        self._estimate_at = inf if pace == 1 else now + (ends_at - now) / max(pace, 1) / 2

    def _halt(self, now: float) -> None:
        """It stops at the next place. It breaks off loading or work, and finishes unloading."""
        step = self.step
        if step is None or self._ending != DONE or (isinstance(step, Act) and step.stop.number):
            return
        passed = sum(at < now for _, at in self.ahead)
        self.ahead = self.ahead[: passed + 1] if isinstance(step, Drive) else ((self.place, now),)
        self._ending, self._estimate_at = StepEnded("stopped", nothing_on_board=True), inf

    def press_button(self, at: float) -> None:
        if isinstance(self.step, Await) and self._ending == DONE:
            self.ahead = ((self.place, at),)

    def delay(self, seconds: float, now: float) -> None:
        """Make the present step longer, if it is one that ends by itself."""
        if self.ahead:
            self.ahead = tuple((place, at + seconds * (at >= now)) for place, at in self.ahead)
            self._estimate_at = now

    def stand(self, now: float, *, waiting: bool) -> None:
        """Between steps it draws its waiting power in front of work, and otherwise stands by."""
        self._meter(now)
        if self.step is None:
            power = self.vehicle.robot.power_w
            self._draw_w = power.waiting if waiting else power.standby

    def passed(self, now: float) -> str:
        return next((place for place, at in reversed(self.ahead) if at <= now), self.place)

    def switch_off(self, now: float) -> None:
        """It stays at the last place that it passed, and draws nothing until it next hears."""
        self._meter(now)
        self.place = self.passed(now)
        self._rest()
        self._metered_at = None

    def advance(self, now: float) -> list[StepEnded | Observed]:
        self._meter(now)
        if now < self.deadline:
            return []
        place, ends_at = self.ahead[-1]
        if now < ends_at:
            self._estimate_at = inf
            return [Observed(remaining_s=ends_at - now)]
        self.place = place
        self._rest()
        ended = StepEnded(self._ending.result, place, "", self._ending.nothing_on_board)
        return [Observed(charge_wh=self.charge_wh), ended] if self.charge_wh < inf else [ended]

    def _rest(self) -> None:
        self.step, self.ahead, self._estimate_at = None, (), inf
        self._draw_w, self._draw_until = self.vehicle.robot.power_w.standby, inf

    def _meter(self, now: float) -> None:
        if self._metered_at is not None and self.charge_wh < inf:
            drawing_s = max(min(now, self._draw_until) - self._metered_at, 0.0)
            left_wh = self.charge_wh - self._draw_w * drawing_s / SECONDS_PER_HOUR
            self.charge_wh = min(max(left_wh, 0.0), self.vehicle.robot.capacity_wh)
        self._metered_at = now
