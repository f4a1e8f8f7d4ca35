"""Connections that do not speak, against a real server with short timers."""

import socket
from contextlib import ExitStack

import httpx
import pytest

from auctioneer.server.api import connections, guard
from auctioneer.server.api.server import HttpServer, split_address
from auctioneer.server.daemon.clock import SiteClock
from auctioneer.server.daemon.handle import STANDBY, DaemonHandle
from tests.support.corridor import corridor

HEALTH = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"


@pytest.fixture
def server():
    daemon = DaemonHandle(corridor, None, SiteClock(), lambda: None, trading=True)
    daemon.inbox.refusal = STANDBY
    server = HttpServer(daemon, "127.0.0.1:0", write_report=None)
    server.start()
    yield server
    server.stop()


def connect(server):
    return socket.create_connection(split_address(server.url), timeout=15)


@pytest.mark.parametrize(
    ("said", "answer"),
    [
        (b"", b""),
        (b"GET /healthz HTTP/1.1\r\nHo", b""),
        (HEALTH + b"GET /hea", b"HTTP/1.1 200"),
        (b"POST /v1/missions HTTP/1.1\r\nContent-Length: 9\r\n\r\n{", b"HTTP/1.1 408"),
    ],
)
def test_a_connection_that_falls_silent_is_closed(server, monkeypatch, said, answer):
    monkeypatch.setattr(connections, "FIRST_REQUEST_S", 0.3)
    monkeypatch.setattr(connections, "KEEP_ALIVE_S", 0.1)
    monkeypatch.setattr(guard, "BODY_PATIENCE_S", 0.1)
    with connect(server) as link, link.makefile("rb") as heard:
        link.sendall(said)
        assert heard.read()[:12] == answer


def test_at_the_limit_the_longest_silent_makes_room(server, monkeypatch):
    monkeypatch.setattr(connections, "MAX_CONNECTIONS", 5)
    with ExitStack() as stack:
        first, *_ = [stack.enter_context(connect(server)) for _ in range(4)]
        assert httpx.get(f"{server.url}/healthz", trust_env=False).status_code == 200
        assert first.recv(1) == b""
