"""One socket to one auctioneer."""

import socket as sockets
import struct
import sys
from dataclasses import dataclass

import zmq
from zmq.utils.monitor import recv_monitor_message

from common.errors import InputError
from common.wire import codec
from robot_agent.process.addresses import Address

HANDSHAKE_TIMEOUT_MS = 5000
KEY_TROUBLE: dict[int, str] = {
    zmq.EVENT_HANDSHAKE_FAILED_AUTH: "it refuses this key; enrol the robot there",
    zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL: (
        "the handshake failed; give --key and --auctioneer-key if, and only if, it uses keys"
    ),
    zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL: (
        "it hung up in the handshake; unless it was stopping, check the port and the keys"
    ),
}
# A plain number: the enum costs more than the call that it is passed to.
NO_WAIT = int(zmq.DONTWAIT)
WATCHED = zmq.EVENT_CONNECTED | zmq.EVENT_DISCONNECTED | sum(KEY_TROUBLE)
# Linux's tcp_info, as far as the milliseconds since data last came.
TCP_INFO = struct.Struct("52xI")
STALLED_MS = 3000


@dataclass(frozen=True, repr=False)
class Keys:
    public: bytes
    secret: bytes
    auctioneer: bytes


class Line:
    """ZeroMQ gives each connection a new routing id, since none is set."""

    def __init__(
        self, context: zmq.Context[zmq.Socket[bytes]], address: Address, keys: Keys | None
    ) -> None:
        self.address = address.text
        self.socket = socket = context.socket(zmq.DEALER)
        socket.linger = 0
        socket.immediate = True
        socket.handshake_ivl = HANDSHAKE_TIMEOUT_MS
        socket.maxmsgsize = codec.MAX_AUCTIONEER_BYTES
        if keys:
            socket.curve_publickey, socket.curve_secretkey = keys.public, keys.secret
            socket.curve_serverkey = keys.auctioneer
        self.monitor = socket.get_monitor_socket(WATCHED)
        # Polling the socket itself would cost every bid several system calls. Its descriptor
        # signals only once the socket has been found empty.
        self.alarm = int(self.monitor.getsockopt(zmq.FD))
        self.monitor.poll(0)
        # A hello that waits for the connection to be made.
        self.greeting: bytes | None = None
        self.has_connected = False
        self._descriptor: int | None = None
        endpoint = address.endpoint or ""
        socket.ipv6 = "[" in endpoint
        try:
            socket.connect(endpoint)
        except zmq.ZMQError as error:
            self.close()
            raise InputError(
                f"--connect {self.address}: {error.strerror}; write it as tcp://HOST:PORT"
            ) from error

    def send(self, frame: bytes) -> bool:
        """What cannot go now is dropped: the protocol repeats whatever matters."""
        try:
            self.socket.send(frame, NO_WAIT)
        except zmq.Again:
            return False
        return True

    def take_event(self) -> int:
        message = recv_monitor_message(self.monitor)
        is_up = message["event"] == zmq.EVENT_CONNECTED
        self._descriptor = message["value"] if is_up else None
        self.has_connected |= is_up
        return message["event"]

    @property
    def is_receiving(self) -> bool:
        """ZeroMQ shows nothing of a message until all of it has come, but the kernel does."""
        if self._descriptor is None or sys.platform != "linux":
            return False
        try:
            with sockets.fromfd(self._descriptor, sockets.AF_INET, sockets.SOCK_STREAM) as link:
                info = link.getsockopt(sockets.IPPROTO_TCP, sockets.TCP_INFO, TCP_INFO.size)
        except OSError:
            return False
        return bool(TCP_INFO.unpack(info)[0] < STALLED_MS)

    def close(self, linger_ms: int = 0) -> None:
        self.socket.disable_monitor()
        self.monitor.close(0)
        self.socket.close(linger_ms)
