"""What the driver's threads report, on its way to the poll loop."""

import threading
from dataclasses import replace
from math import inf

from common.bell import Bell
from robot_agent.core.events import Observed
from robot_agent.drivers.context import DriverEvent

# Each observation costs a review and a status, however often a driver makes them.
OBSERVE_EVERY_S = 0.2


class Mailbox:
    def __init__(self) -> None:
        self.bell = Bell()
        self._lock = threading.Lock()
        self._events: list[DriverEvent] = []
        self._observe_at = -inf

    def post(self, event: DriverEvent) -> None:
        with self._lock:
            last = self._events[-1] if self._events else None
            if isinstance(event, Observed) and isinstance(last, Observed):
                news = {name: value for name, value in vars(event).items() if value is not None}
                self._events[-1] = replace(last, **news)
                return
            self._events.append(event)
        self.bell.ring()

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
