"""One seed with VDA 5050 vehicles. To see it: python -m tests.faults.vehicle_simulation SEED"""

import sys
from collections import Counter
from random import Random

from auctioneer.core.events import Cancel, Drain
from common.model.layout import Layout, Link, Place
from common.model.request import MissionRequest
from common.model.robot import Robot
from common.model.site import Family, Site
from common.model.site_map import SiteMap
from tests.faults.auditor import require
from tests.faults.simulation import _look_in, _unsettled
from tests.faults.vehicle_world import VehicleRobot
from tests.faults.world import World

FAULTS_S, RECOVERY_S, ROUNDS_EVERY_S = 80.0, 600.0, 5.0
ROOMS = {"a": (-6, -4), "b": (-6, 4), "c": (18, -4), "d": (18, 4)}
LAYOUT = Layout(
    (
        *(Place(name, *spot) for name, spot in ROOMS.items()),
        *(Place("west", 0, 0), Place("middle", 6, 0, inside="lane"), Place("east", 12, 0)),
    ),
    (
        *(Link(name, "west" if x < 0 else "east") for name, (x, _) in ROOMS.items()),
        *(Link("west", "middle"), Link("middle", "east")),
    ),
    shared={"lane": 1},
)
# Beyond the deviation within which a vehicle counts as on a node.
LANE = "lane", 0.6, 11.4


class VehicleMischief:
    def __init__(self, world, sure_act):
        self._world, self._draw, self._after = world, world.draw, world.timeline.after
        self._names = [f"m{number}" for number in range(world.draw.randint(3, 6))]
        for name in self._names:
            origin, destination = self._draw.sample(list(ROOMS), 2)
            request = MissionRequest(id=name, family="box", origin=origin, destination=destination)
            self._after(self._draw.uniform(0, FAULTS_S / 2), self._insist, request)
        acts = self._draw.sample(ACTS, self._draw.randint(1, len(ACTS)))
        for act in [sure_act] * 2 + self._draw.choices(acts, k=self._draw.randint(0, 8)):
            self._after(self._draw.uniform(0, FAULTS_S), self._act, act)

    def _insist(self, request):
        if request.id not in self._world.auditor.accepted:
            self._world.daemon.receive(request)
            self._after(2.0, self._insist, request)

    def _act(self, act):
        robot = self._draw.choice(list(self._world.robots.values()))
        self._world.weather.met[act.__name__.replace("_", " ")] += 1
        robot.note("suffers", act.__name__)
        act(self, robot, robot.chassis.vehicle)

    def _later(self, action, *arguments):
        self._after(self._draw.uniform(0, self._draw.choice([3, 20, 90])), action, *arguments)

    def dead_spot(self, robot, _vehicle):
        robot.chassis.radio.cut()
        self._later(robot.chassis.radio.mend)

    def reboot(self, _robot, vehicle):
        vehicle.reboot()

    def change_of_mode(self, _robot, vehicle):
        vehicle.switch(self._draw.choice(["MANUAL", "SERVICE", "INTERVENED"][: 2 + vehicle.is_3]))
        self._later(vehicle.switch, "AUTOMATIC")

    def fatal_error(self, _robot, vehicle):
        vehicle.complain("motor", "FATAL")

    def obstacle(self, _robot, vehicle):
        vehicle.blocked = True
        self._later(setattr, vehicle, "blocked", False)

    def failed_action(self, _robot, vehicle):
        vehicle.failing.append(self._draw.choice(["pick", "drop"]))

    def agent_kill(self, robot, _vehicle):
        robot.crash()

    def cancel(self, _robot, _vehicle):
        self._world.daemon.receive(Cancel(self._draw.choice(self._names)))


ACTS = [act for name, act in vars(VehicleMischief).items() if not name.startswith("_")]


def simulate(seed, tell=None):
    """Raises if a guarantee is broken. Returns how often each fault and each ending occurred."""
    draw = Random(seed)
    robots = {
        name: Robot(id=name, place=place, speed_empty=2.0, capacity=draw.choice([1.0, 3.0]))
        for name, place in (("r1", "a"), ("r2", "d"))
    }
    site = Site(map=SiteMap(LAYOUT), families={"box": Family(service_s=1, load=1.0)}, robots=robots)
    world = World(site, speed=1.0, draw=draw, tell=tell)
    world.auditor.chassis.clear()
    for name, spec in robots.items():
        world.robots[name] = VehicleRobot(world, spec, LANE, **_habits(draw))
    # So that a few seeds in a row meet every kind.
    VehicleMischief(world, ACTS[seed % len(ACTS)])
    world.weather.worsen()
    # An agent with no memory would leave a vehicle to finish a stop that nobody has on record.
    world.weather.chances["lost memory"] = 0
    world.start().run_for(FAULTS_S)
    world.weather.calm()
    while unsettled := _round(world):
        require(world.timeline.now < FAULTS_S + RECOVERY_S, f"no progress: {'; '.join(unsettled)}")
    world.auditor.check_nothing_vanished()
    reasons = (note.text for note in world.auditor.notes if note.kind == "interrupted")
    return world.weather.met + Counter([*world.auditor.statuses.values(), *reasons])


def _habits(draw):
    return {
        "version": draw.choice(["2.0.0", "2.1.0", "3.0.0"]),
        "takes_updates": draw.random() < 0.7,
        "lists_results_once": draw.random() < 0.2,
        "drops_errors_on": draw.choice(["order", "cancel", "never"]),
        "load_id": draw.choice([None, "x"]),
        "report_s": draw.choice([1.0, 30.0]),
    }


def _round(world):
    """The operator settles what is interrupted, and restores each robot that has a fault."""
    world.daemon.start()
    _look_in(world)
    for name in _faults(world):
        world.daemon.receive(Drain(name, drained=False))
    world.run_for(ROUNDS_EVERY_S)
    return [*_unsettled(world), *_faults(world).values()]


def _faults(world):
    executors = {name: robot.core.executor for name, robot in world.robots.items()}
    return {
        name: each.driver_fault for name, each in executors.items() if each and each.driver_fault
    }


if __name__ == "__main__":
    print(simulate(int(sys.argv[1]), print))
