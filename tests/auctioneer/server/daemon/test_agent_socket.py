import os
import socket
import sys
from contextlib import closing

import pytest
import zmq

from auctioneer.server.daemon.agent_socket import AgentSocket
from common.bell import Bell


@pytest.mark.skipif(sys.platform != "linux", reason="the options' names are those of Linux")
def test_the_kernel_is_told_to_drop_a_peer_that_has_vanished():
    port = AgentSocket("tcp://127.0.0.1:0", None, Bell(), print, float)
    with closing(port), zmq.Context() as context, context.socket(zmq.DEALER) as peer:
        peer.connect(port.address)
        peer.send(b"")
        _, frame = port.socket.recv_multipart(copy=False)
        with socket.socket(fileno=os.dup(frame.get(zmq.SRCFD))) as link:
            assert link.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
            timers = (socket.TCP_KEEPIDLE, socket.TCP_KEEPINTVL, socket.TCP_USER_TIMEOUT)
            assert [link.getsockopt(socket.IPPROTO_TCP, name) for name in timers] == [
                30,
                10,
                90_000,
            ]
