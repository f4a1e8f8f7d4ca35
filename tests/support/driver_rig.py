"""A driver on its own thread, as in an agent, with the test in the place of the core."""

import time
from math import inf
from pathlib import Path

from common.model.legs import Leg
from common.model.mission import Mission
from common.model.robot import Robot
from common.model.site import Rules
from common.model.site_map import SiteMap
from common.model.stops import stops_of
from common.model.vehicle import Vehicle
from robot_agent.core.events import Act, Drive, Health, Observed, StepEnded
from robot_agent.drivers.context import Context
from robot_agent.process.driver_thread import DriverThread


def eventually(condition, timeout_s=30):
    deadline = time.monotonic() + timeout_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return found


def mission_between(origin, destination, **fields):
    dates = ("requested", "earliest_start", "preferred_start", "latest_start", "due", "latest_end")
    return Mission(
        id="m1", origin=origin, destination=destination, **dict.fromkeys(dates, 0.0), **fields
    )


def go_to(place):
    return Drive(Leg((place,)))


def carry_out(mission, token, *, resume=False):
    return Act(stops_of(mission)[0], token, resume, whole=True)


class DriverRig:
    def __init__(self, kind, layout, settings=None, *, speed=1.0, directory=Path(), **robot):
        self.events = []
        self.robot = Robot(id="r1", place=layout.places[0].name, **robot)
        self.context = Context("r1", settings or {}, directory / "driver.toml", self.events.append)
        self.context.follow(Vehicle(self.robot, SiteMap(layout), Rules()), speed)
        self.thread = DriverThread(kind(self.context), self.context, self.events.append)
        self._steps = 0
        self.thread.start()

    def _all(self, kind):
        return [event for event in list(self.events) if isinstance(event, kind)]

    def observed(self, name):
        values = (getattr(seen, name) for seen in self._all(Observed))
        return [value for value in values if value is not None]

    @property
    def place(self):
        return [self.robot.place, *self.observed("place")][-1]

    @property
    def fault(self):
        return [Health(None), *self._all(Health)][-1].fault

    def wait_for_fault(self, words):
        return eventually(lambda: words in (fault := self.fault or "") and fault)

    def wait_until_fit(self):
        eventually(lambda: self.fault is None)

    def obey(self, command, charge_wh=inf):
        self.thread.obey(command, self.place, charge_wh)

    def ending(self):
        ended = eventually(lambda: self._all(StepEnded)[self._steps :])[0]
        self._steps += 1
        return ended

    def run(self, command):
        self.obey(command)
        return self.ending()
