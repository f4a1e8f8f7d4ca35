"""The simulator's robots with the production VDA 5050 driver, and model vehicles for bodies."""

import math
from types import SimpleNamespace

from common.model.stops import stops_of
from robot_agent.core.events import Act, Health, StepEnded
from tests.faults.auditor import require
from tests.faults.robot import Robot
from tests.faults.vehicle_bench import DriverRun, Radio
from tests.support.model_vehicle import ModelVehicle

SETTINGS = {"map_id": "m", "notice_s": 2, "timeouts": {"offline_s": 20, "lost_s": 60}}


class AuditedVehicle(ModelVehicle):
    """What it does with a load, and where it is, is all that the auditor goes by."""

    def __init__(self, chassis, world, radio, place, **habits):
        self._chassis, self._world = chassis, world
        super().__init__(world.timeline, radio.broadcast, place.x, place.y, **habits)

    def perform(self, kind, load):
        world, chassis = self._world, self._chassis
        mission = world.record(load).mission
        stop = stops_of(mission)[0 if kind == "pick" else -1]
        place = world.site.map.place(stop.place)
        away_m = math.dist((self.x, self.y), (place.x, place.y))
        require(away_m < 1, f"{load} gets a {kind} {away_m:.0f} m from {stop.place}")
        require((load in chassis.loads) == (kind == "drop"), f"{load} gets a second {kind}")
        world.weather.met[kind] += 1
        world.auditor.step_ended(chassis, Act(stop, ""), StepEnded("done"), done=True)
        self.loads = list(chassis.loads)

    def _tick(self):
        # An operator may have taken one off.
        self.loads = list(self._chassis.loads)
        super()._tick()
        self._world.auditor.check_room()


class VehicleChassis:
    def __init__(self, world, robot, lane, **habits):
        spec, self._robot, self._lane = world.site.robots[robot.id], robot, lane
        self.loads, self.run = {}, None
        self.body = SimpleNamespace(vehicle=SimpleNamespace(robot=spec), step=None)
        self.radio = Radio(world.timeline, world.network, f"{robot.id}'s vehicle")
        place = world.site.map.place(spec.place)
        self.vehicle = self.radio.vehicle = AuditedVehicle(self, world, self.radio, place, **habits)

    @property
    def occupied(self):
        name, west, east = self._lane
        return name if west < self.vehicle.x < east else None

    def obey(self, command):
        self.run.obey(command, self._robot.core.place)

    def halt(self):
        if self.run:
            self.run.kill()
        self.run = None


class VehicleRobot(Robot):
    def __init__(self, world, spec, lane, **habits):
        super().__init__(world, spec)
        self.chassis = world.auditor.chassis[-1] = VehicleChassis(world, self, lane, **habits)
        self.notice_s = SETTINGS["notice_s"]

    def _open_driver(self):
        self._driving = True
        self.chassis.run = DriverRun(self.timeline, self.chassis.radio, SETTINGS, self._hear_driver)
        self.chassis.run.context.follow(self.core.vehicle, 1.0)
        self.chassis.run.driver.open()
        # As in a real agent, it begins no step before its driver has reported.
        self.core.handle(Health("its driver is starting"), self.clock)

    def _hear_driver(self, event):
        self.note("hears", event)
        super()._hear_driver(event)

    def _carry_out(self, effects):
        if self.chassis.run:
            self.chassis.run.context.loads = self.core.executor.loads
        super()._carry_out(effects)
