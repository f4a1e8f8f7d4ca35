"""How other threads, and signal handlers, reach the poll loop."""

import os
import threading
from contextlib import suppress
from dataclasses import replace
from math import inf

from robot_agent.core.events import Observed
from robot_agent.drivers.context import DriverEvent

# Each observation costs a review and a status, however often a driver makes them.
OBSERVE_EVERY_S = 0.2


class Mailbox:
    def __init__(self) -> None:
        self.bell, self._bell_pull = os.pipe()
        os.set_blocking(self.bell, False)
        os.set_blocking(self._bell_pull, False)
        self._lock = threading.Lock()
        self._events: list[DriverEvent] = []
        self._observe_at = -inf

    def ring(self) -> None:
        with suppress(BlockingIOError):
            os.write(self._bell_pull, b"\0")

    def silence(self) -> None:
        with suppress(BlockingIOError):
            os.read(self.bell, 4096)

    def post(self, event: DriverEvent) -> None:
        with self._lock:
            last = self._events[-1] if self._events else None
            if isinstance(event, Observed) and isinstance(last, Observed):
                news = {name: value for name, value in vars(event).items() if value is not None}
                self._events[-1] = replace(last, **news)
                return
            self._events.append(event)
        self.ring()

    @property
    def deadline(self) -> float:
        """When there is next something to take."""
        events = self._events
        if not events:
            return inf
        return self._observe_at if len(events) == 1 and isinstance(events[0], Observed) else -inf

    def take(self, clock: float) -> list[DriverEvent]:
        if clock < self.deadline:
            return []
        with self._lock:
            events, self._events = self._events, []
        self._observe_at = clock + OBSERVE_EVERY_S
        return events
