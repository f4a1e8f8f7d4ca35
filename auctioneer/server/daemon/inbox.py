"""Commands on their way from other threads to the auction's."""

import socket
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from auctioneer.server.daemon.dispatcher import Dispatcher
from auctioneer.server.daemon.intake import Unavailable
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


class Inbox:
    def __init__(self) -> None:
        self.bell, self._clapper = socket.socketpair()
        self.bell.setblocking(False)
        self._clapper.setblocking(False)
        self._jobs: deque[Job] = deque()
        self._lock = threading.Lock()
        # Why commands are refused for now, if they are.
        self.refusal: str | None = "the auctioneer is starting"

    def __bool__(self) -> bool:
        return bool(self._jobs)

    def post(self, work: Callable[[Dispatcher, float], T] | Reload, size: int = 1) -> Future[T]:
        future: Future[T] = Future()
        with self._lock:
            if self.refusal or len(self._jobs) >= MAX_QUEUED:
                future.set_exception(Unavailable(self.refusal or "too many commands are queued"))
                return future
            self._jobs.append(Job(work, future, size))
        self.ring()
        return future

    def ring(self) -> None:
        with suppress(OSError):
            self._clapper.send(b"\0")

    def silence(self) -> None:
        with suppress(BlockingIOError):
            self.bell.recv(MAX_QUEUED)

    def take(self, most: float) -> Iterator[Job]:
        """Those that their senders have given up on are left out."""
        while self._jobs and most > 0:
            job = self._jobs.popleft()
            most -= job.size
            if job.future.set_running_or_notify_cancel():
                yield job

    def refuse(self, reason: str) -> None:
        """Turn away what is queued, and what comes, until `refusal` is cleared."""
        with self._lock:
            self.refusal = reason
        for job in self.take(float("inf")):
            job.future.set_exception(Unavailable(reason))

    def close(self) -> None:
        self.bell.close()
        self._clapper.close()
