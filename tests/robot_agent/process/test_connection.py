"""Names that are slow, unknown or IPv6, with a resolver of the test's own."""

import socket
import threading
from contextlib import closing

import pytest
import structlog
import zmq

from common.wire.messages import PROTOCOL_VERSION, Hello
from robot_agent.process.addresses import Address
from robot_agent.process.connection import Connection
from tests.support.fleet import until

HELLO = Hello(robot="r1", session="s", protocol=PROTOCOL_VERSION, sequence=1)


@pytest.fixture
def names(monkeypatch):
    known, over = {}, threading.Event()

    def resolve(name, *_, **__):
        if name == "slow.test":
            over.wait()
        if name not in known:
            raise socket.gaierror("no such name")
        return [(0, 0, 0, "", (ip, 0)) for ip in known[name]]

    monkeypatch.setattr(socket, "getaddrinfo", resolve)
    yield known
    over.set()


def is_greeted(host, names_before, name):
    with zmq.Context() as context, context.socket(zmq.ROUTER) as daemon:
        daemon.linger, daemon.ipv6 = 0, "[" in host
        try:
            port = daemon.bind_to_random_port(f"tcp://{host}")
        except zmq.ZMQError:
            pytest.skip("this machine has no IPv6 loopback")
        addresses = [f"tcp://{each}:{port}" for each in (*names_before, name)]
        with closing(Connection(addresses, None, structlog.get_logger())) as connection:

            def try_again():
                connection.rebuild()
                for _ in range(5):
                    connection.send(HELLO)
                    list(connection.receive(dict(connection.poller.poll(20))))
                return daemon.poll(20)

            return until(try_again)


def test_a_name_that_hangs_or_is_unknown_costs_only_its_own_link(names):
    names["leader.test"] = ["127.0.0.1"]
    assert is_greeted("127.0.0.1", ["slow.test", "unknown.test"], "leader.test")


@pytest.mark.parametrize("ips", [["::1"], ["127.0.0.1", "::1"]])
def test_a_name_is_reached_over_ipv6(names, ips):
    names["six.test"] = ips
    assert is_greeted("[::1]", [], "six.test")


def test_the_last_answer_stands_while_the_name_server_is_down(names):
    names["a.test"], address = ["127.0.0.1"], Address("tcp://a.test:1")
    until(lambda: address.look_up() or address.endpoint)
    names.clear()
    until(lambda: address.look_up() or address.problem)
    assert address.endpoint == "tcp://127.0.0.1:1"


@pytest.mark.parametrize("text", ["tcp://127.0.0.1:1", "tcp://[::1]:1", "ipc://a:1", "tcp://a"])
def test_what_is_not_a_name_and_a_port_goes_to_zeromq_as_it_is(text):
    assert Address(text).endpoint == text
