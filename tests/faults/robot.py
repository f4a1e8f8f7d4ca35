"""A robot: the production agent core, its memory, and a simulated body that can outlive both."""

from common.wire import codec
from robot_agent.core.agent import AgentCore
from robot_agent.core.events import Act, Drive, Health
from tests.faults.chassis import Chassis
from tests.faults.daemon import Frame
from tests.faults.timeline import Process


class Robot(Process):
    """With `drives_on`, the body finishes its step while the agent is dead, as a VDA 5050
    vehicle does; otherwise it stops with the agent."""

    def __init__(self, world, spec, name=None):
        super().__init__(world)
        self.id, self.name = spec.id, name or spec.id
        self.chassis = Chassis(world, spec, self._hear_driver)
        self.drives_on, self.notice_s = False, 0.0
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
        self.core = AgentCore(
            self.id,
            session,
            memory=self.memory,
            load_map=self.world.load_map,
            notice_s=self.notice_s,
        )

    def kill(self):
        super().kill()
        self._driving = False
        if not (self.drives_on and isinstance(self.chassis.body.step, Drive | Act)):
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
        if core.vehicle and not self._driving:
            self._open_driver()
        self._carry_out(core.advance(clock))
        if core.finished:
            self.note("exits", core.refusal or "")
            self.kill()

    def _open_driver(self):
        if not (self.memory and any(attempt.acting for attempt in self.memory.attempts)):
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
