"""How other threads, and signal handlers, wake a loop that waits in a poll."""

import socket
from contextlib import suppress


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
