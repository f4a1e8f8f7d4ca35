"""The daemon's own dispatcher, with a virtual clock and network in place of the real ones."""

from itertools import count
from typing import NamedTuple

from auctioneer.core.events import Lose, Received
from auctioneer.core.settings import Settings
from auctioneer.server.daemon.dispatcher import Dispatcher
from auctioneer.server.store.protocol import StoreError
from common.errors import InputError
from common.model.request import MissionRequest
from common.wire import codec
from tests.faults.stores import UnreliableStore
from tests.faults.timeline import Process

LARGEST_CLOCK_STEP_S = 300.0


class Frame(NamedTuple):
    data: bytes
    address: bytes


class Daemon(Process):
    """Its inbox takes frames from agents, and requests and orders from people."""

    name = "daemon"

    def __init__(self, world):
        super().__init__(world)
        self._store = UnreliableStore(world.store, world.weather, world.auditor.committed)
        self._epochs = count(1)
        self._clock_offset, self._clock_rate = 0.0, world.speed

    @property
    def now(self):
        return self._clock_offset + self._clock_rate * self.timeline.now

    def deadline(self):
        return (self.dispatcher.deadline - self._clock_offset) / self._clock_rate + 1e-9

    def boot(self):
        world, draw = self.world, self.world.draw
        if world.weather.strikes("clock step"):
            stepped = self.now + draw.uniform(-1, 1) * LARGEST_CLOCK_STEP_S
            self._clock_rate = world.speed * draw.uniform(0.95, 1.05)
            self._clock_offset = stepped - self._clock_rate * self.timeline.now
        world.auditor.check_nothing_vanished()
        epoch = f"e{next(self._epochs)}"
        settings = Settings(site=world.site, epoch=epoch, speed=world.speed, dated=False)
        self.dispatcher = Dispatcher(self._store, settings, self.now)

    def turn(self, inbox):
        accepted = [item for item in inbox if self._take(item)]
        try:
            self.dispatcher.end_turn(self.now, self._send)
        except StoreError:
            self.note("could not commit")
            self.boot()
            return
        for item in accepted:
            self.world.weather.may_crash("daemon crash at a send")
            self.world.auditor.acknowledged(item)

    def _take(self, item):
        """Whether a person is owed an acknowledgement."""
        if isinstance(item, Frame):
            message = codec.decode_from_agent(item.data)
            self.dispatcher.handle(Received(message, item.address), self.now)
            return False
        self.note("is told", item)
        if isinstance(item, Lose):
            self.dispatcher.handle(item, self.now)
            return False
        if isinstance(item, MissionRequest):
            return not isinstance(self.dispatcher.submit([item], None, self.now)[0], InputError)
        try:
            self.dispatcher.order(item, self.now)
        except InputError:
            return False
        self.world.auditor.ordered(item)
        return True

    def _send(self, outgoing):
        world, data = self.world, codec.encode(outgoing.message)
        for address in outgoing.addresses:
            world.weather.may_crash("daemon crash at a send")
            robot = world.sockets[address]
            world.network.carry(robot, "down", robot.deliver, Frame(data, address))
