"""The production VDA 5050 driver and a model vehicle, on the virtual clock and its network."""

from math import inf
from pathlib import Path
from random import Random

from common.model.robot import Robot
from common.model.site import Rules
from common.model.site_map import SiteMap
from common.model.vehicle import Vehicle
from robot_agent.core.events import Halt, Onward, Recover, StepEnded
from robot_agent.drivers.context import Context
from robot_agent.drivers.vda5050 import Vda5050Driver
from robot_agent.process.driver_thread import DriverThread, Task
from tests.faults.driver_clock import VirtualClock
from tests.faults.timeline import Timeline
from tests.faults.weather import Network, Weather
from tests.support.driver_rig import Reports
from tests.support.model_vehicle import ModelVehicle

SETTINGS = {"manufacturer": "model", "broker": {"url": "mqtt://127.0.0.1"}}


class Radio:
    """The broker, as the driver sees it, and the way from there to the vehicle."""

    def __init__(self, timeline, network, name="vehicle"):
        self.name, self._timeline, self._network = name, timeline, network
        self.vehicle = self._listener = None
        self._retained = {}
        self._sent = self._heard = self._session = 0

    def start(self, topics, on_message, on_trouble):
        self._listener = topics, on_message
        on_trouble(None)
        for topic, payload in self._retained.items():
            self._timeline.after(0, self._deliver, topic, payload)

    def close(self):
        self._listener = None

    def publish(self, topic, payload):
        self._sent += 1
        self._network.carry(self, "down", self._hear, self._sent, topic, payload)

    def _hear(self, number, topic, payload):
        """MQTT keeps these in order: no master could be safe from an old order that came late."""
        if number >= self._heard:
            self._heard = number
            self.vehicle.hear(topic, payload)

    def broadcast(self, topic, payload):
        if topic.endswith("/state"):
            self._network.carry(self, "up", self._deliver_state, self._session, topic, payload)
        else:
            # What was on its way goes with the vehicle's connection.
            self._session, self._heard = self._session + 1, self._sent + 1
            self._retained[topic] = payload
            self._timeline.after(0, self._deliver, topic, payload)

    def _deliver_state(self, session, topic, payload):
        if session == self._session:
            self._deliver(topic, payload)

    def _deliver(self, topic, payload):
        if self._listener and topic in self._listener[0]:
            self._listener[1](topic, payload, False)

    def cut(self):
        self._network.cut(self)
        self.vehicle.announce("CONNECTIONBROKEN")

    def mend(self):
        self._network.mend(self)
        self.vehicle.announce("ONLINE")


class DriverRun:
    """One run of an agent's driver."""

    def __init__(self, timeline, radio, settings, post):
        self._post_alive, self._clock = post, VirtualClock(timeline)
        self._is_alive, post = True, self._post
        self.context = Context("r1", SETTINGS | settings, Path("r1.toml"), post)
        self.driver = Vda5050Driver(self.context, radio, self._clock)
        self._perform = DriverThread(self.driver, self.context, post).perform

    def _post(self, event):
        if self._is_alive:
            self._post_alive(event)

    def obey(self, command, place):
        if isinstance(command, Halt):
            self._step.stopping.set()
        elif isinstance(command, Onward):
            self._step.onward.append(command.leg)
        elif isinstance(command, Recover):
            self.driver.recover()
        else:
            self._step = step = Task(command, place, inf).step
            self._clock.spawn(lambda: self._post(self._perform(command, step)))

    def kill(self):
        self._is_alive = False
        self.driver.close()
        self._clock.kill()


class Bench(Reports):
    """With the test in the place of the agent's core."""

    def __init__(self, layout, settings=None, robot=None, **habits):
        super().__init__(Robot(id="r1", place=layout.places[0].name, **robot or {}))
        self.timeline, self.weather = Timeline(), Weather(Random(0))
        self.radio = Radio(self.timeline, Network(self.timeline, self.weather))
        start = {"x": layout.places[0].x, "y": layout.places[0].y} | habits
        self.vehicle = self.radio.vehicle = ModelVehicle(
            self.timeline, self.radio.broadcast, **start
        )
        self.run_for, self._layout, self._settings = self.timeline.run_for, layout, settings or {}
        self._settings = self._settings if layout.vda5050 else {"map_id": "m"} | self._settings
        self._start()

    def _start(self):
        self.agent = DriverRun(self.timeline, self.radio, self._settings, self.events.append)
        self.context = self.agent.context
        self.context.follow(Vehicle(self.robot, SiteMap(self._layout), Rules()), 1.0)
        self.agent.driver.open()
        self.run_for(0.5)

    def close(self):
        self.agent.kill()

    def restart_agent(self, after_s=0.0):
        loads = self.context.loads
        self.close()
        self.run_for(after_s)
        self._start()
        self.context.loads = loads

    def until(self, condition, within_s=120.0):
        give_up_at = self.timeline.now + within_s
        while not (found := condition()):
            assert self.timeline.now < give_up_at, f"not within {within_s} s; {self.events[-3:]}"
            self.run_for(0.1)
        return found

    def obey(self, command):
        self.put_on_record(command)
        self.agent.obey(command, self.place)

    @property
    def has_ended(self):
        return len(self.all(StepEnded)) > self.steps
