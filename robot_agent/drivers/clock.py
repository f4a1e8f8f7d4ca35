"""All of a driver's time and threads, so that the fault simulator can stand in for them."""

import threading
import time
from collections.abc import Callable

from robot_agent.drivers.interface import Step, Stopped

# How soon a request to stop is noticed when the robot says nothing.
TICK_S = 0.1


class Clock:
    def __init__(self) -> None:
        self._news = threading.Condition()
        self._rings = 0
        self._heard = threading.local()

    def now(self) -> float:
        return time.monotonic()

    def rest(self, seconds: float) -> None:
        """Ends early if it has rung since this thread last rested."""
        with self._news:
            self._news.wait_for(lambda: self._rings != getattr(self._heard, "rings", 0), seconds)
            self._heard.rings = self._rings

    def dwell(self, seconds: float, step: Step) -> None:
        ends_at = self.now() + seconds
        while (left_s := ends_at - self.now()) > 0:
            if step.stopping.is_set():
                raise Stopped
            self.rest(min(left_s, TICK_S))

    def ring(self) -> None:
        with self._news:
            self._rings += 1
            self._news.notify_all()

    def spawn(self, work: Callable[[], None]) -> None:
        threading.Thread(target=work, name="driver", daemon=True).start()
