"""The default driver: a simulated robot, on the auctioneer's pace."""

import time

from common.errors import InputError
from robot_agent.core import events
from robot_agent.drivers.interface import Context, Driver, Leg, Step, Stop, Stopped
from robot_agent.drivers.simulated_body import SimulatedBody

LONGEST_WAIT_S = 3600.0


class SimulatedDriver(Driver):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        if context.settings:
            raise InputError("the simulated robot has no settings; name another with --driver")

    def drive(self, leg: Leg, step: Step) -> None:
        self._act_out(events.Drive(leg), step)

    def act(self, stop: Stop, step: Step) -> None:
        self._act_out(events.Act(stop, step.id), step)

    def follow(self, stop: Stop, step: Step) -> None:
        """The robot lives in its agent's process, so an act that was broken off had no effect."""
        self.act(stop, step)

    def charge(self, step: Step) -> None:
        self._act_out(events.Charge(), step)

    def _act_out(self, command: events.Step, step: Step) -> None:
        """The body's time is site seconds since the step began."""
        body = SimulatedBody(self.context.vehicle, step.place, step.charge_wh)
        began, speed = time.monotonic(), self.context.speed
        body.obey(command, 0.0)
        now, halted = 0.0, False
        while True:
            next_at = min([at for _, at in body.ahead if at > now], default=body.deadline)
            wait_s = min(max(began + next_at / speed - time.monotonic(), 0.0), LONGEST_WAIT_S)
            if halted:
                time.sleep(wait_s)
            else:
                step.stopping.wait(wait_s)
            now = (time.monotonic() - began) * speed
            if step.stopping.is_set() and not halted and now < body.deadline:
                body.obey(events.Halt(), now)
                halted = True
            self.context.report(place=body.passed(now))
            for event in body.advance(now):
                if isinstance(event, events.Observed):
                    self.context.report(remaining_s=event.remaining_s, charge_wh=event.charge_wh)
                elif event.result == "done":
                    return
                else:
                    raise Stopped(nothing_on_board=True)
