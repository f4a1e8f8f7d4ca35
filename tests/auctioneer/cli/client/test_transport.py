import json
import socket
import threading
from contextlib import ExitStack, closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from auctioneer.cli.client.client import Client
from auctioneer.cli.client.transport import Rejected, Transport, Unreachable
from common.errors import InputError

HANG_UP = None


class Scripted(BaseHTTPRequestHandler):
    def do_GET(self):
        self.answer(200, {"role": self.server.role})

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["content-length"])))
        self.server.received.append(body)
        status = self.server.statuses.pop(0)
        if status == 503:
            self.server.role = "standby"
        if status is not HANG_UP:
            self.answer(status, body | {"detail": "no"})

    def answer(self, status, body):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def stack():
    with ExitStack() as opened:
        yield opened


@pytest.fixture
def fake(stack):
    def start(role, *statuses):
        server = stack.enter_context(HTTPServer(("127.0.0.1", 0), Scripted))
        server.role, server.statuses, server.received = role, list(statuses), []
        server.url = f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        stack.callback(server.shutdown)
        return server

    return start


@pytest.fixture
def connect(stack):
    return lambda *urls: Client(stack.enter_context(closing(Transport(urls))))


@pytest.fixture
def dead(stack):
    """Ours, and not listening."""
    held = stack.enter_context(socket.socket())
    held.bind(("127.0.0.1", 0))
    return f"127.0.0.1:{held.getsockname()[1]}"


def test_the_leader_is_found_behind_a_dead_a_frozen_and_a_standby_daemon(
    fake, connect, dead, stack
):
    frozen = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    standby, leader = fake("standby"), fake("leader", 201)
    client = connect(dead, f"127.0.0.1:{frozen.getsockname()[1]}", standby.url, leader.url)
    client.submit({"origin": "a"})
    assert (len(standby.received), len(leader.received)) == (0, 1)


def test_a_submission_keeps_its_id_through_a_lost_answer_and_a_change_of_leader(fake, connect):
    old, new = fake("leader", HANG_UP, 503), fake("leader", 200)
    mission = connect(old.url, new.url).submit({"origin": "a"})
    assert [body["id"] for body in old.received + new.received] == [mission["id"]] * 3


def test_a_retry_whose_answer_was_lost_is_not_ordered_again(fake, connect, dead):
    leader = fake("leader", HANG_UP, 200)
    with pytest.raises(Unreachable, match="may have taken effect"):
        connect(leader.url, dead).settle("m1", "retry")
    assert len(leader.received) == 1


def test_a_refusal_is_final(fake, connect):
    first, second = fake("leader", 422), fake("leader", 201)
    with pytest.raises(Rejected):
        connect(first.url, second.url).submit({"origin": "a"})
    assert second.received == []


def test_no_daemon_is_said_plainly(connect, dead):
    with pytest.raises(Unreachable, match="auctioneer serve"):
        connect(dead).robots()


@pytest.mark.parametrize("url", ["tcp://127.0.0.1:5570", "http://", "127.0.0.1:port", "[::1"])
def test_a_bad_address_is_refused(url):
    with pytest.raises(InputError, match="--url"):
        Transport([url])
