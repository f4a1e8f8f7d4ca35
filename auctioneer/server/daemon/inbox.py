"""Commands on their way from other threads to the auction's."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple, TypeVar

from auctioneer.server.daemon.dispatcher import Dispatcher
from auctioneer.server.daemon.unavailable import Unavailable
from common.errors import InputError
from common.model.site import Site

MAX_QUEUED = 10_000

T = TypeVar("T")


class Reload(NamedTuple):
    site: Site
    by: str | None


class Job(NamedTuple):
    work: Callable[[Dispatcher, float], Any] | Reload
    future: Future[Any]
    # How many missions it brings, by which a turn bounds its work.
    size: int

    def answer(self, outcome: object) -> None:
        """The first answer stands: the watchdog may have given one already."""
        with suppress(InvalidStateError):
            if isinstance(outcome, InputError):
                self.future.set_exception(outcome)
            else:
                self.future.set_result(outcome)


class Inbox:
    def __init__(self, ring: Callable[[], None]) -> None:
        self.ring = ring
        self._jobs: deque[Job] = deque()
        self._in_hand: list[Job] = []
        self._lock = threading.Lock()
        # Why commands are refused for now, if they are: by the loop, and by its watchdog.
        self.refusal: str | None = "the auctioneer is starting"
        self.stall: str | None = None

    def __bool__(self) -> bool:
        return bool(self._jobs)

    @property
    def trouble(self) -> str | None:
        return self.stall or self.refusal

    def post(self, work: Callable[[Dispatcher, float], T] | Reload, size: int = 1) -> Future[T]:
        future: Future[T] = Future()
        with self._lock:
            if (trouble := self.trouble) or len(self._jobs) >= MAX_QUEUED:
                future.set_exception(Unavailable(trouble or "too many commands are queued"))
                return future
            self._jobs.append(Job(work, future, size))
        self.ring()
        return future

    def take(self, most: float) -> list[Job]:
        """Those that their senders have given up on are left out."""
        with self._lock:
            taken = self._in_hand = []
            while self._jobs and most > 0:
                job = self._jobs.popleft()
                most -= job.size
                if job.future.set_running_or_notify_cancel():
                    taken.append(job)
        return taken

    def turn_away(self, reason: str) -> None:
        """Answer all who wait. Set `refusal` or `stall` first, so that no more come."""
        for job in self._in_hand:
            job.answer(Unavailable(f"{reason}; it may be on record: send it again, with its id"))
        for job in self.take(inf):
            job.answer(Unavailable(reason))
