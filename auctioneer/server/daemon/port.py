"""What the loop needs of its socket, and the bell by which other threads wake it."""

import socket
from collections.abc import Iterable
from contextlib import suppress
from typing import Protocol

from auctioneer.core.events import Received, Send


class Port(Protocol):
    def listen(self, wait_s: float) -> tuple[list[str], Iterable[Received]]:
        """Wait for news or the bell. Gives the robots whose keys are revoked, and the messages."""

    def send(self, outgoing: Send) -> None: ...


class Bell:
    def __init__(self) -> None:
        self._ear, self._clapper = socket.socketpair()
        self._ear.setblocking(False)
        self._clapper.setblocking(False)
        self.descriptor = self._ear.fileno()

    def ring(self) -> None:
        with suppress(OSError):
            self._clapper.send(b"\0")

    def silence(self) -> None:
        with suppress(BlockingIOError):
            self._ear.recv(65536)

    def close(self) -> None:
        self._ear.close()
        self._clapper.close()
