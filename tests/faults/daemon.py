"""The daemon's own loop, leadership and watchdog, on a virtual clock, network and database."""

from dataclasses import replace
from itertools import count
from typing import NamedTuple

from auctioneer.core.events import Lose, Received
from auctioneer.server.daemon.clock import SiteClock
from auctioneer.server.daemon.handle import STANDBY, DaemonHandle
from auctioneer.server.daemon.journal import Journal
from auctioneer.server.daemon.loop import Loop
from auctioneer.server.daemon.watchdog import LOOK_EVERY_S, Watchdog
from auctioneer.server.store.protocol import STUCK_AFTER_S
from common.errors import InputError
from common.model.request import MissionRequest
from common.wire import codec
from tests.faults.auditor import require
from tests.faults.timeline import TURN_S, Crash, Thread

LARGEST_CLOCK_STEP_S = 300.0


class Frame(NamedTuple):
    data: bytes
    address: bytes


class Fault(BaseException):
    """The loop would get over an exception of its own making. Here it must fail the seed."""


class Daemons:
    """The daemon and its standby, as robots and people see them. Blows fall on the leader."""

    def __init__(self, world):
        self._world, epochs = world, count(1)
        self.both = [Daemon(world, name, epochs) for name in ("daemon", "standby")]

    @property
    def leader(self):
        """By its own belief. If none leads, the one that is nearest to it."""
        return max(self.both, key=lambda each: (each.leads, each.alive, each.term))

    @property
    def now(self):
        return self.leader.now

    def start(self):
        for daemon in self.both[: 1 + self._world.weather.has_standby]:
            daemon.start()

    def crash(self):
        self.leader.crash()

    def pause(self):
        self.leader.pause()

    def resume(self):
        for daemon in self.both:
            daemon.resume()

    def receive(self, item):
        """Frames from agents and revoked keys reach both; people ask the leader."""
        for daemon in self.both if isinstance(item, Frame | Lose) else [self.leader]:
            daemon.receive(item)


class Daemon:
    """One process. It stands in for its loop's socket and log."""

    def __init__(self, world, name, epochs):
        self.world, self.timeline, self.name, self._epochs = world, world.timeline, name, epochs
        self.alive = self.paused = self._listening = False
        self.handle = self.thread = self.session = None
        self.term = 0
        self._wall_offset, self._clock_rate = 0.0, 1.0

    @property
    def leads(self):
        return self.alive and self.handle is not None and not self.handle.trouble

    @property
    def now(self):
        return self.handle.now() if self.handle else self._wall()

    def _wall(self):
        return self._wall_offset + self.world.speed * self.timeline.now

    def _monotonic(self):
        return self._clock_rate * self.timeline.now

    def start(self):
        if self.alive:
            return
        self.note("starts")
        world, draw = self.world, self.world.draw
        if world.weather.strikes("clock step"):
            self._wall_offset += draw.uniform(-1, 1) * LARGEST_CLOCK_STEP_S
            self._clock_rate = draw.uniform(0.95, 1.05)
        world.auditor.check_nothing_vanished()
        self.alive, self.handle, self._frames, self._revoked = True, None, [], []
        clock = SiteClock(world.speed, self._wall, self._monotonic, worked_s=lambda: 0.0)
        handle = self.handle = DaemonHandle(self._read_site, None, clock, self._ring, trading=True)
        settings = handle.new_settings
        handle.new_settings = lambda: replace(
            settings(), epoch=f"e{next(self._epochs)}", dated=False
        )
        journal = Journal(handle.metrics, self)
        journal.write = lambda _notes: None
        watchdog = Watchdog(handle.inbox, self._sever, clock.monotonic, self)
        loop = Loop(self._take_lead, handle, self, journal, watchdog, is_shared=True)
        self.thread = Thread(self.timeline, lambda: self._run(loop))
        self._held_since = self.timeline.now
        self._supervise(self.thread, watchdog)

    def _run(self, loop):
        try:
            loop.run()
        except Crash:
            self.alive = False
            self.timeline.after(0, self._go_down)
        except Fault as fault:
            raise fault.args[0] from None

    def _supervise(self, thread, watchdog):
        """What the daemon's other threads do."""
        if thread is not self.thread or not self.alive:
            return
        if not self.paused:
            watchdog.look()
            watchdog.vouch()
            unseen = self.timeline.now - self._held_since > STUCK_AFTER_S + 2 and self.leads
            require(not unseen, f"{self.name} is held up, and says that it is healthy")
        self.timeline.after(LOOK_EVERY_S, self._supervise, thread, watchdog)

    def kill(self):
        self.alive = self.paused = self._listening = False
        self.note("is killed")
        self.thread.end()

    def crash(self):
        if self.alive:
            self._go_down()

    def _go_down(self):
        """A supervisor starts it again."""
        self.kill()
        self.timeline.after(self.world.weather.downtime_s(), self.start)

    def pause(self):
        if self.alive:
            self.note("is paused")
            self.paused = self.thread.frozen = True

    def resume(self):
        if self.paused:
            self.note("resumes")
            self.paused, self._held_since = False, self.timeline.now
            self.thread.thaw()

    def _take_lead(self, _timezone):
        if session := self.world.database.take_lead(self):
            self.session, self.term = session, session.term
        return session

    def _sever(self):
        if self.session:
            self.session.sever()

    def _read_site(self):
        if self.handle:
            self.start_up()
        return self.world.site

    def start_up(self):
        """Slow work, during which the store hears nothing from the loop."""
        weather = self.world.weather
        if weather.start_up_s and self.world.auditor.accepted:
            weather.met["slow start"] += 1
            self.thread.sleep(weather.start_up_s)

    def receive(self, item):
        if not self.alive or self.handle.trouble == STANDBY:
            return
        if isinstance(item, Frame):
            self._frames.append(Received(codec.decode_from_agent(item.data), item.address))
        elif isinstance(item, Lose):
            self.note("is told", item)
            self._revoked.append(item.robot)
        else:
            answer = self.handle.inbox.post(lambda dispatcher, now: self._do(item, dispatcher, now))
            answer.add_done_callback(lambda _: self._answer(item, answer))
        self._ring()

    def _do(self, item, dispatcher, now):
        self.note("is told", item)
        if not isinstance(item, MissionRequest):
            dispatcher.order(item, now)
            self.world.auditor.ordered(item)
        elif isinstance(outcome := dispatcher.submit([item], None, now)[0], InputError):
            raise outcome

    def _answer(self, item, answer):
        if answer.exception() is None:
            self.timeline.after(0, self.world.auditor.acknowledged, item)

    def _ring(self):
        if self._listening:
            self.thread.wake_at(self.timeline.now + TURN_S)

    def listen(self, wait_s):
        self._listening, self._held_since = True, self.timeline.now
        has_news = self._frames or self._revoked
        self.thread.sleep(TURN_S if has_news else max(wait_s / self._clock_rate + 1e-9, TURN_S))
        self._listening, self._held_since = False, self.timeline.now
        news, self._revoked, self._frames = (self._revoked, self._frames), [], []
        return news

    def send(self, outgoing):
        world, data = self.world, codec.encode(outgoing.message)
        for address in outgoing.addresses:
            world.weather.may_crash("daemon crash at a send")
            robot = world.sockets[address]
            world.network.carry(robot, "down", robot.deliver, Frame(data, address))

    def info(self, event, exc_info=None, **details):
        if exc_info:
            raise Fault(exc_info)
        self.note(event, *details.values())

    warning = error = info

    def note(self, *words):
        self.timeline.tell(self.name, *words)
