"""The daemons, their store and a fleet, on one virtual clock."""

from functools import cache
from random import Random

from common.model.request import MissionRequest
from tests.faults.auditor import Auditor, require
from tests.faults.daemon import Daemons
from tests.faults.robot import Robot
from tests.faults.stores import Database, MemoryStore
from tests.faults.timeline import Timeline
from tests.faults.weather import Network, Weather


class World:
    """Nothing goes wrong in it until a scenario, or a seed's mischief, sees to that."""

    def __init__(self, site, *, speed=10.0, draw=None, store=None, tell=None):
        self.site, self.speed = site, speed
        self.draw = draw or Random(0)
        self.store = store or MemoryStore()
        self.timeline = Timeline(tell)
        self.weather = Weather(self.draw)
        self.network = Network(self.timeline, self.weather)
        self.auditor = Auditor(self.timeline, self.store, site)
        self.sockets = {}
        self._map_with = cache(site.map.having)
        self.database = Database(self)
        self.daemon = Daemons(self)
        self.robots = {name: Robot(self, spec) for name, spec in site.robots.items()}
        self.run_for = self.timeline.run_for

    def load_map(self, _layout, closed, learned):
        return self._map_with(closed, learned)

    def new_socket(self, robot):
        address = f"{robot.name}-{len(self.sockets)}".encode()
        self.sockets[address] = robot
        return address

    def start(self):
        for process in (self.daemon, *self.robots.values()):
            process.start()
        self.run_for(0.1)
        return self

    def submit(self, name, origin, destination=None, **fields):
        self.order(MissionRequest(id=name, origin=origin, destination=destination, **fields))

    def order(self, command):
        self.daemon.receive(command)
        self.run_for(0.002)

    def record(self, name):
        return self.store.find([name])[name]

    def status(self, name):
        return self.auditor.statuses.get(name)

    def story(self, name):
        """The kinds of the notes on record about a mission or a robot."""
        return [note.kind for note in self.auditor.notes if name in (note.mission, note.robot)]

    def run_until(self, condition, within_s=120.0):
        give_up_at = self.timeline.now + within_s
        while not condition():
            require(self.timeline.now < give_up_at, f"it did not happen within {within_s} s")
            self.run_for(0.001)

    def run_until_status(self, name, status, within_s=120.0):
        self.run_until(lambda: self.status(name) == status, within_s)
