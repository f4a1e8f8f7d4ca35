"""A robot: the production agent core, its memory, and a simulated body that can outlive both."""

from dataclasses import replace
from math import inf

from common.model.vehicle import Vehicle
from common.wire import codec
from robot_agent.core.agent import AgentCore
from robot_agent.core.events import CarryOut, GoTo, Health, Observed, StepEnded, Stop
from robot_agent.drivers.simulated_body import SimulatedBody
from tests.faults.daemon import Frame
from tests.faults.timeline import Process


class Chassis:
    """What a driver and its robot do. The auditor is told what really happened."""

    def __init__(self, world, spec, report):
        self._world, self._report = world, report
        vehicle = Vehicle(spec, world.site.map, world.site.rules(dated=False))
        self.body = SimulatedBody(vehicle, spec.place, spec.initial_charge_wh)
        self._endings = {}

    @property
    def _now(self):
        return self._world.timeline.now * self._world.speed

    def observed(self):
        self._advance()
        charge_wh = self.body.charge_wh
        return Observed(place=self.body.place, charge_wh=charge_wh if charge_wh < inf else None)

    def obey(self, command):
        if isinstance(command, CarryOut) and command.resume:
            self._resume(command.token)
            return
        if not isinstance(command, Stop):
            self._world.auditor.step_begins(self.body, command)
        if isinstance(command, CarryOut) and self._world.weather.strikes("returned mission"):
            self._end(command, StepEnded("returned", reason="nothing to pick up"))
            return
        self.body.obey(command, self._now)
        self._watch()

    def _resume(self, token):
        if getattr(self.body.step, "token", None) != token:
            self._report(self._endings.get(token, StepEnded("failed", reason="not under way")))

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
            elif isinstance(step, GoTo | CarryOut) and self._world.weather.strikes("failed step"):
                self._end(step, replace(event, result="failed", reason="an obstacle"))
            else:
                self._end(step, event)

    def _end(self, step, ended):
        if isinstance(step, CarryOut):
            self._endings[step.token] = ended
            self._world.auditor.attempt_ended(step.mission, ended.result)
        self._report(ended)


class Robot(Process):
    """With `drives_on`, the body finishes its mission while the agent is dead, as a VDA 5050
    vehicle does; otherwise it stops with the agent."""

    def __init__(self, world, spec, name=None):
        super().__init__(world)
        self.id, self.name = spec.id, name or spec.id
        self.chassis = Chassis(world, spec, self._hear_driver)
        self.drives_on = False
        self.memory = self.fault = self.core = None
        self.clock_offset, self.clock_rate = 0.0, 1.0
        self._driving = False

    @property
    def clock(self):
        return self.clock_offset + self.clock_rate * self.timeline.now

    def deadline(self):
        return (self.core.deadline - self.clock_offset) / self.clock_rate + 1e-9

    def boot(self):
        if self.memory and self.world.weather.strikes("lost memory"):
            self.note("has lost its memory")
            self.memory = None
        self._address = self.world.new_socket(self)
        session = self._address.decode()
        self.core = AgentCore(self.id, session, memory=self.memory, load_map=self.world.load_map)

    def kill(self):
        super().kill()
        self._driving = False
        if not (self.drives_on and isinstance(self.chassis.body.step, CarryOut)):
            self.chassis.halt()

    def deliver(self, frame):
        if self.alive and frame.address == self._address:
            self.receive(frame)

    def set_fault(self, fault):
        self.fault = fault
        self._hear_driver(Health(fault))

    def _hear_driver(self, event):
        if self._driving:
            self.receive(event)

    def turn(self, inbox):
        core, clock = self.core, self.clock
        for item in inbox:
            is_frame = isinstance(item, Frame)
            core.handle(codec.decode_from_auctioneer(item.data) if is_frame else item, clock)
        if core.vehicle:
            self.chassis.body.vehicle = core.vehicle
            if not self._driving:
                self._open_driver()
        self._carry_out(core.advance(clock))
        if core.finished:
            self.note("exits", core.refusal or "")
            self.kill()

    def _open_driver(self):
        if not (self.memory and self.memory.running):
            self.chassis.halt()
        self.core.handle(self.chassis.observed(), self.clock)
        self.core.handle(Health(self.fault), self.clock)
        self._driving = True

    def _carry_out(self, effects):
        world = self.world
        eventful = effects.memory or effects.commands

        def may_crash():
            if eventful:
                world.weather.may_crash("agent crash between effects")

        may_crash()
        self.memory = effects.memory or self.memory
        if effects.reconnect:
            self._address = world.new_socket(self)
        for message in effects.messages:
            may_crash()
            frame = Frame(codec.encode(message), self._address)
            world.network.carry(self, "up", world.daemon.receive, frame)
        for command in effects.commands:
            may_crash()
            self.note("obeys", command)
            self.chassis.obey(command)
        may_crash()
