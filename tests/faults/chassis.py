"""What a driver and its robot do. The auditor is told what really happened."""

from dataclasses import replace
from itertools import pairwise
from math import inf

from common.model.vehicle import Vehicle
from robot_agent.core.events import Act, Await, Drive, Observed, Step, StepEnded
from robot_agent.drivers.simulated_body import SimulatedBody


class Chassis:
    def __init__(self, world, spec, report):
        self._world, self._report = world, report
        vehicle = Vehicle(spec, world.site.map, world.site.rules(dated=False))
        self.body = SimulatedBody(vehicle, spec.place, spec.initial_charge_wh)
        # What is really on board, by mission.
        self.loads = {}
        self._endings = {}
        self._breaks_down = False
        world.auditor.chassis.append(self)

    @property
    def _now(self):
        return self._world.timeline.now * self._world.speed

    @property
    def occupied(self):
        """The shared way or limited place where the body is just now."""
        body, ways = self.body, self._world.site.map.ways
        if isinstance(body.step, Drive):
            for link, ((start, left), (end, reached)) in zip(
                body.step.leg.links, pairwise(body.ahead), strict=False
            ):
                if left <= self._now < reached:
                    return ways.way_of(link, start, end)
        return ways.held_at.get(body.passed(self._now))

    def observed(self):
        self._advance()
        charge_wh = self.body.charge_wh
        return Observed(place=self.body.place, charge_wh=charge_wh if charge_wh < inf else None)

    def obey(self, command):
        weather, body = self._world.weather, self.body
        if isinstance(command, Act) and command.resume:
            self._resume(command.id)
            return
        if isinstance(command, Step):
            self._world.auditor.step_begins(self, command)
        if (
            isinstance(command, Act)
            and command.stop.is_first
            and weather.strikes("returned mission")
        ):
            self._end(
                command, StepEnded("failed", None, "nothing to pick up", nothing_on_board=True)
            )
            return
        body.obey(command, self._now)
        if isinstance(command, Step):
            self._breaks_down = isinstance(command, Drive | Act) and weather.strikes("failed step")
        if isinstance(command, Drive):
            if self._breaks_down:
                body.ahead = body.ahead[: weather.draw.randint(1, len(body.ahead))]
            for _, at in body.ahead:
                self._world.timeline.at(
                    at / self._world.speed + 1e-9, self._world.auditor.check_room
                )
        if isinstance(command, Await) and weather.strikes("button"):
            body.press_button(self._now + weather.draw.uniform(0, 60))
        self._watch()

    def _resume(self, act):
        if getattr(self.body.step, "id", None) != act:
            self._report(self._endings.get(act, StepEnded("failed", reason="not under way")))

    def delay(self, seconds):
        self.body.delay(seconds, self._now)
        self._watch()

    def halt(self):
        self.body.switch_off(self._now)

    def _watch(self):
        if self.body.deadline < inf:
            self._world.timeline.at(self.body.deadline / self._world.speed + 1e-9, self._advance)

    def _advance(self):
        step = self.body.step
        for event in self.body.advance(self._now):
            if not isinstance(event, StepEnded):
                self._report(event)
                self._watch()
            elif self._breaks_down:
                # An act that fails may yet have had its effect.
                done = event.result == "done" and self._world.draw.random() < 0.5
                failed = replace(
                    event, result="failed", reason="an obstacle", nothing_on_board=False
                )
                self._end(step, failed, done=done)
            else:
                self._end(step, event, done=event.result == "done")

    def _end(self, step, ended, *, done=False):
        if isinstance(step, Act):
            self._endings[step.id] = ended
        self._world.auditor.step_ended(self, step, ended, done=done)
        self._report(ended)
