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

DONE = StepEnded("done")


def eventually(condition, timeout_s=30):
    deadline = time.monotonic() + timeout_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return found


def mission_between(origin, destination, **fields):
    dates = ("requested", "earliest_start", "preferred_start", "latest_start", "due", "latest_end")
    given = {"id": "m1"} | dict.fromkeys(dates, 0.0) | fields
    return Mission(origin=origin, destination=destination, **given)


def drive(*places, **fields):
    return Drive(Leg(places, **fields))


def act(mission, number, token="t", **fields):
    return Act(stops_of(mission)[number], f"{token}-{number}", **fields)


def go_to(place):
    return drive(place)


def carry_out(mission, token, *, resume=False):
    return Act(stops_of(mission)[0], token, resume, whole=True)


class Reports:
    """What a driver has told its agent. Subclasses give `context`, `obey` and `until`."""

    def __init__(self, robot):
        self.robot, self.events, self.steps = robot, [], 0
        self._act = None

    def all(self, kind):
        return [event for event in list(self.events) if isinstance(event, kind)]

    def observed(self, name):
        values = (getattr(seen, name) for seen in self.all(Observed))
        return [value for value in values if value is not None]

    @property
    def place(self):
        return [self.robot.place, *self.observed("place")][-1]

    @property
    def warnings(self):
        return [(), *self.observed("warnings")][-1]

    @property
    def fault(self):
        return [Health(None), *self.all(Health)][-1].fault

    def wait_for_fault(self, words):
        return self.until(lambda: words in (fault := self.fault or "") and fault)

    def wait_until_fit(self):
        self.until(lambda: self.fault is None)

    def put_on_record(self, command):
        if isinstance(command, Act):
            self.context.loads = tuple(
                dict.fromkeys((*self.context.loads, command.stop.mission.id))
            )
            self._act = command

    def ending(self):
        ended = self.until(lambda: self.all(StepEnded)[self.steps :])[0]
        self.steps += 1
        command, self._act = self._act, None
        if command and (ended.nothing_on_board or (ended == DONE and command.stop.is_last)):
            self.context.loads = tuple(
                m for m in self.context.loads if m != command.stop.mission.id
            )
        return ended

    def run(self, command):
        self.obey(command)
        return self.ending()


class DriverRig(Reports):
    until = staticmethod(eventually)

    def __init__(self, kind, layout, settings=None, *, speed=1.0, directory=Path(), **robot):
        super().__init__(Robot(id="r1", place=layout.places[0].name, **robot))
        self.context = Context("r1", settings or {}, directory / "driver.toml", self.events.append)
        self.context.follow(Vehicle(self.robot, SiteMap(layout), Rules()), speed)
        self.thread = DriverThread(kind(self.context), self.context, self.events.append)
        self.thread.start()

    def obey(self, command, charge_wh=inf):
        self.put_on_record(command)
        self.thread.obey(command, self.place, charge_wh)
