"""SIGTERM and Ctrl-C: the first asks the agent to leave, the second to stop at once."""

import signal
from collections.abc import Callable


class StopSignals:
    def __init__(self) -> None:
        self.count = 0
        self.wake: Callable[[], None] = lambda: None
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._note)

    def _note(self, *_: object) -> None:
        self.count += 1
        self.wake()
