"""Closing connections that do not speak. uvicorn times only the silence after a response."""

import asyncio
import socket
from typing import ClassVar

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

MAX_CONNECTIONS = 900
FIRST_REQUEST_S = 20
# Longer than clients keep an idle connection, so that none is closed under a request.
KEEP_ALIVE_S = 75
# A peer that has vanished, or reads nothing of its answer, is dropped after about this long.
DEAF_PEER_S = 90


class Connection(HttpToolsProtocol):
    # Those that are yet to send the head of a request, the longest silent first.
    _silent: ClassVar[dict["Connection", asyncio.TimerHandle]] = {}

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        if len(self.connections) >= MAX_CONNECTIONS and self._silent:
            next(iter(self._silent))._hang_up()
        self._expect_request(FIRST_REQUEST_S)

    def on_headers_complete(self) -> None:
        self._stop_waiting()
        super().on_headers_complete()

    def on_response_complete(self) -> None:
        if not (self.pipeline or self.transport.is_closing()):
            self._expect_request(KEEP_ALIVE_S)
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_waiting()
        super().connection_lost(exc)

    def _expect_request(self, within_s: float) -> None:
        self._stop_waiting()
        self._silent[self] = self.loop.call_later(within_s, self._hang_up)

    def _stop_waiting(self) -> None:
        if timer := self._silent.pop(self, None):
            timer.cancel()

    def _hang_up(self) -> None:
        self._stop_waiting()
        self.connections.discard(self)
        self.transport.close()


def probe_peers(listener: socket.socket) -> None:
    """Connections inherit these, so that the kernel finds the peers that are gone."""
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    timers = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_USER_TIMEOUT": DEAF_PEER_S * 1000}
    for name, value in timers.items():
        if hasattr(socket, name):
            listener.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
