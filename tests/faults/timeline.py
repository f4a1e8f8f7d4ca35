"""The virtual clock, in real seconds, and the processes that run on it."""

import heapq
from itertools import count
from math import inf
from typing import ClassVar

from greenlet import greenlet

# A process takes this long over a turn, so that what arrives together is handled together.
TURN_S = 0.001


class Crash(BaseException):
    """The process dies here, between two effects. No handler of its own can catch that."""


class Timeline:
    def __init__(self, tell=None):
        self.now = 0.0
        self._tell = tell
        self._due = []
        self._order = count()

    def at(self, moment, action, *arguments):
        heapq.heappush(self._due, (max(moment, self.now), next(self._order), action, arguments))

    def after(self, seconds, action, *arguments):
        self.at(self.now + seconds, action, *arguments)

    def run_for(self, seconds):
        end = self.now + seconds
        while self._due and self._due[0][0] <= end:
            self.now, _, action, arguments = heapq.heappop(self._due)
            action(*arguments)
        self.now = end

    def tell(self, *words):
        if self._tell:
            self._tell(f"{self.now:8.3f}", *words)


class Thread:
    """Code that blocks, on the virtual clock: while it sleeps, the timeline runs on."""

    # A sleeping one is never collected, so whoever runs many worlds calls `end_all`.
    _unended: ClassVar[set] = set()

    def __init__(self, timeline, work):
        self._timeline, self._greenlet = timeline, greenlet(work)
        self._wakes_at, self._overslept = inf, False
        self.frozen = False
        self._unended.add(self)
        self.wake_at(timeline.now)

    def sleep(self, seconds):
        self.wake_at(self._timeline.now + seconds)
        self._greenlet.parent.switch()

    def wake_at(self, moment):
        if moment < self._wakes_at:
            self._wakes_at = moment
            self._timeline.at(moment, self._wake, moment)

    def _wake(self, moment):
        if moment == self._wakes_at and not self._greenlet.dead:
            self._wakes_at, self._overslept = inf, self.frozen
            if not self.frozen:
                self._greenlet.switch()

    def thaw(self):
        self.frozen = False
        if self._overslept:
            self.wake_at(self._timeline.now)

    def end(self):
        self._unended.discard(self)
        self._greenlet.throw()

    @classmethod
    def end_all(cls):
        for thread in list(cls._unended):
            thread.end()


class Process:
    """Subclasses give `name`, `boot`, `turn` and `deadline`."""

    def __init__(self, world):
        self.world = world
        self.timeline = world.timeline
        self.alive = self.paused = self.retired = False
        self.inbox = []
        self._wakes_at = inf

    def start(self):
        if not (self.alive or self.retired):
            self.note("starts")
            self.alive = True
            self.boot()
            self.wake()

    def kill(self):
        self.note("is killed")
        self.alive = self.paused = False
        self.inbox = []

    def crash(self):
        """A supervisor starts it again."""
        if self.alive:
            self.kill()
            self.timeline.after(self.world.weather.downtime_s(), self.start)

    def pause(self):
        self.note("is paused")
        self.paused = self.alive

    def resume(self):
        if self.paused:
            self.note("resumes")
            self.paused = False
            self.wake()

    def receive(self, item):
        if self.alive:
            self.inbox.append(item)
            self.wake()

    def wake(self, at=0.0):
        at = max(at, self.timeline.now + TURN_S)
        if at < self._wakes_at:
            self._wakes_at = at
            self.timeline.at(at, self._take_turn, at)

    def _take_turn(self, at):
        if at != self._wakes_at:
            return
        self._wakes_at = inf
        if not self.alive or self.paused:
            return
        inbox, self.inbox = self.inbox, []
        try:
            self.turn(inbox)
        except Crash:
            self.crash()
        if self.alive:
            self.wake(self.deadline())

    def note(self, *words):
        self.timeline.tell(self.name, *words)
