"""A driver's time and threads, on the virtual clock."""

from contextlib import suppress

from greenlet import GreenletExit

from robot_agent.drivers.clock import Clock
from robot_agent.drivers.interface import Stopped
from tests.faults.timeline import Thread

# Every message wakes the driver, so it need not look up as often as on a real clock.
SHORTEST_REST_S = 0.4


class Killed(Stopped):
    """Unwinds the threads of an agent that has died."""


class VirtualClock(Clock):
    def __init__(self, timeline):
        self._timeline = timeline
        self._threads, self._running, self._is_dead = [], None, False

    def now(self):
        return self._timeline.now

    def spawn(self, work):
        def run():
            self._running = thread
            with suppress(Killed):
                work()
            self._threads.remove(thread)

        self._threads.append(thread := Thread(self._timeline, run))

    def rest(self, seconds):
        thread = self._running
        try:
            if not self._is_dead:
                thread.sleep(max(seconds, SHORTEST_REST_S))
        except GreenletExit:
            self._is_dead = True
        if self._is_dead:
            raise Killed
        self._running = thread

    def ring(self):
        for thread in self._threads:
            thread.wake_at(self._timeline.now)

    def kill(self):
        self._is_dead = True
        for thread in list(self._threads):
            thread.end()
