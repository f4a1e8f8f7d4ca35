"""The default driver: a simulated robot, on the auctioneer's pace."""

import time

from common.errors import InputError
from common.model.mission import Mission
from robot_agent.core import events
from robot_agent.drivers.interface import Context, Driver, Failed, Step, Stopped
from robot_agent.drivers.simulated_body import SimulatedBody

LONGEST_WAIT_S = 3600.0


class SimulatedDriver(Driver):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        if context.settings:
            raise InputError("the simulated robot has no settings; name another with --driver")

    def go_to(self, place: str, step: Step) -> None:
        self._act_out(events.GoTo(place), step)

    def carry_out(self, mission: Mission, step: Step) -> None:
        self._act_out(events.CarryOut(mission, step.id), step)

    def charge(self, step: Step) -> None:
        self._act_out(events.Charge(), step)

    def _act_out(self, command: events.Step, step: Step) -> None:
        """The body's time is site seconds since the step began."""
        body = SimulatedBody(self.context.vehicle, step.place, step.charge_wh)
        began, speed = time.monotonic(), self.context.speed
        body.obey(command, 0.0)
        stopped = False
        while True:
            wait_s = min(max(began + body.deadline / speed - time.monotonic(), 0.0), LONGEST_WAIT_S)
            if stopped:
                time.sleep(wait_s)
            else:
                step.stopping.wait(wait_s)
            now = (time.monotonic() - began) * speed
            if step.stopping.is_set() and not stopped and now < body.deadline:
                body.obey(events.Stop(), now)
                stopped = True
            for event in body.advance(now):
                if isinstance(event, events.StepEnded):
                    self._end(event)
                    return
                self.context.report(remaining_s=event.remaining_s, charge_wh=event.charge_wh)

    def _end(self, ended: events.StepEnded) -> None:
        self.context.report(place=ended.place)
        if ended.result == "stopped":
            raise Stopped
        if ended.result != "done":
            raise Failed(ended.reason)
