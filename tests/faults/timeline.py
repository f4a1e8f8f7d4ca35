"""The virtual clock, in real seconds, and the processes that run on it."""

import heapq
from itertools import count
from math import inf

# A process takes this long over a turn, so that what arrives together is handled together.
TURN_S = 0.001


class Crash(Exception):
    """The process dies here, between two effects."""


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
