"""A simulated robot with no clock of its own, for both the default driver and replay."""

from collections.abc import Callable
from math import inf

from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle
from robot_agent.core.events import CarryOut, Command, GoTo, Observed, Step, StepEnded, Stop


class SimulatedBody:
    """`pace` gives, for each step, how many times longer than planned it takes."""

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
        self._pace = pace
        self._ahead: list[tuple[str, float]] = []
        self._ending = StepEnded("done")
        self._leaves_origin_at = -inf
        # When it will notice that it is off its pace, and say so.
        self._estimate_at = inf
        # A step draws until the moment at which it was to end: a delay costs time, not energy.
        self._draw_w, self._draw_until = vehicle.robot.power_w.standby, inf
        self._metered_at: float | None = None

    @property
    def deadline(self) -> float:
        return min(self._ahead[-1][1], self._estimate_at) if self._ahead else inf

    def obey(self, command: Command, now: float) -> None:
        self._meter(now)
        if isinstance(command, Stop):
            self._stop(now)
            return
        self.step, self._ending = command, StepEnded("done")
        if isinstance(command, GoTo):
            self._travel(command.place, now)
        elif isinstance(command, CarryOut):
            self._carry_out(command, now)
        else:
            self._draw_w, self._draw_until = -self.vehicle.robot.charge_w, inf

    def _travel(self, destination: str, now: float) -> None:
        path = self.vehicle.empty.path(self.place, destination)
        if not path:
            self._fail(f"no path from {self.place} to {destination}", now)
            return
        self._set_off(path, self.vehicle.robot.power_w.empty, now)

    def _carry_out(self, step: CarryOut, now: float) -> None:
        mission = step.mission
        if step.resume:
            self._fail("the robot restarted in mid-mission", now)
            return
        job = self.vehicle.job(mission)
        if job.duration_s == inf:
            self._fail(f"no path from {mission.origin} to {mission.destination}", now)
            return
        if not job.duration_s:
            self.charge_wh -= job.work_wh
        watts = job.work_wh / job.duration_s * SECONDS_PER_HOUR if job.duration_s else 0.0
        pace = self._set_off([(mission.destination, job.duration_s)], watts, now)
        self._leaves_origin_at = now + mission.service_s * pace

    def _set_off(self, path: list[tuple[str, float]], watts: float, now: float) -> float:
        pace = self._pace()
        self._ahead = [(place, now + seconds * pace) for place, seconds in path]
        self._draw_w, self._draw_until = watts, self._ahead[-1][1]
        self._estimate_at = inf if pace == 1 else now + path[-1][1] * min(pace, 1) / 2
        return pace

    def _fail(self, reason: str, now: float) -> None:
        self._ahead, self._ending = [(self.place, now)], StepEnded("failed", reason=reason)

    def _stop(self, now: float) -> None:
        """It stops at the next place. Once loaded and on its way, that is the destination."""
        if self.step is None or self._ending.result != "done":
            return
        if isinstance(self.step, GoTo):
            passed = sum(at < now for _, at in self._ahead)
            del self._ahead[passed + 1 :]
        elif not isinstance(self.step, CarryOut) or now <= self._leaves_origin_at:
            self._ahead = [(self.place, now)]
        self._ending, self._estimate_at = StepEnded("stopped"), inf

    def delay(self, seconds: float, now: float) -> bool:
        """Make the present step longer. False if it is on none that ends by itself."""
        if not self._ahead:
            return False
        self._ahead = [(place, at + seconds if at >= now else at) for place, at in self._ahead]
        if self._leaves_origin_at >= now:
            self._leaves_origin_at += seconds
        self._estimate_at = now
        return True

    def stand(self, now: float, *, at_origin: bool) -> None:
        """Between steps it draws its waiting power at an origin, and otherwise stands by."""
        self._meter(now)
        if self.step is None:
            power = self.vehicle.robot.power_w
            self._draw_w = power.waiting if at_origin else power.standby

    def switch_off(self, now: float) -> None:
        """It stays at the last place that it passed, and draws nothing until it next hears."""
        self._meter(now)
        self.place = next((p for p, at in reversed(self._ahead) if at <= now), self.place)
        self._rest()
        self._metered_at = None

    def advance(self, now: float) -> list[StepEnded | Observed]:
        self._meter(now)
        if now < self.deadline:
            return []
        place, ends_at = self._ahead[-1]
        if now < ends_at:
            self._estimate_at = inf
            return [Observed(remaining_s=ends_at - now)]
        self.place = place
        self._rest()
        ended = StepEnded(self._ending.result, place, self._ending.reason)
        return [Observed(charge_wh=self.charge_wh), ended] if self.charge_wh < inf else [ended]

    def _rest(self) -> None:
        self.step, self._ahead, self._estimate_at = None, [], inf
        self._draw_w, self._draw_until = self.vehicle.robot.power_w.standby, inf

    def _meter(self, now: float) -> None:
        if self._metered_at is not None and self.charge_wh < inf:
            drawing_s = max(min(now, self._draw_until) - self._metered_at, 0.0)
            left_wh = self.charge_wh - self._draw_w * drawing_s / SECONDS_PER_HOUR
            self.charge_wh = min(max(left_wh, 0.0), self.vehicle.robot.capacity_wh)
        self._metered_at = now
