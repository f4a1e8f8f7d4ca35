"""The sockets to the auctioneer. Every address is greeted, and the one that welcomes is kept."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import zmq
from structlog.typing import FilteringBoundLogger
from zmq.utils.monitor import recv_monitor_message

from common.errors import InputError
from common.wire import codec
from common.wire.messages import AgentMessage, AuctioneerMessage, Call, Hello

READS_PER_TURN = 64
# An agent's last status gets this long to leave the machine.
FAREWELL_LINGER_MS = 500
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
# Plain numbers: the enums cost more than the calls that they are passed to.
NO_WAIT, READABLE, WRITABLE = int(zmq.DONTWAIT), int(zmq.POLLIN), int(zmq.POLLOUT)
WATCHED = zmq.EVENT_DISCONNECTED | sum(KEY_TROUBLE)


@dataclass(frozen=True, repr=False)
class Keys:
    public: bytes
    secret: bytes
    auctioneer: bytes


class Line:
    """ZeroMQ gives each connection a new routing id, since none is set."""

    def __init__(self, context: zmq.Context[zmq.Socket[bytes]], address: str, keys: Keys | None):
        self.address = address
        self.socket = socket = context.socket(zmq.DEALER)
        socket.linger = 0
        socket.immediate = True
        socket.ipv6 = "[" in address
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
        try:
            socket.connect(address)
        except zmq.ZMQError as error:
            self.close()
            raise InputError(
                f"--connect {address}: {error.strerror}; write it as tcp://HOST:PORT"
            ) from error

    def send(self, frame: bytes) -> bool:
        """What cannot go now is dropped: the protocol repeats whatever matters."""
        try:
            self.socket.send(frame, NO_WAIT)
        except zmq.Again:
            return False
        return True

    def close(self, linger_ms: int = 0) -> None:
        self.socket.disable_monitor()
        self.monitor.close(0)
        self.socket.close(linger_ms)


class Connection:
    def __init__(
        self, addresses: Sequence[str], keys: Keys | None, log: FilteringBoundLogger
    ) -> None:
        self.poller = zmq.Poller()
        self.is_broken = False
        self._addresses = tuple(dict.fromkeys(addresses))
        self._keys = keys
        self._log = log
        self._context: zmq.Context[zmq.Socket[bytes]] = zmq.Context()
        self._lines: list[Line] = []
        self._settled = False
        self._said: set[tuple[str, str]] = set()
        self._open_lines()

    def _open_lines(self) -> None:
        for address in self._addresses:
            line = Line(self._context, address, self._keys)
            self._lines.append(line)
            self.poller.register(line.socket, zmq.POLLIN)
            self.poller.register(line.alarm, zmq.POLLIN)

    def _close_lines(self, *, but: Line | None = None, linger_ms: int = 0) -> None:
        for line in self._lines:
            if line is not but:
                self.poller.unregister(line.socket)
                self.poller.unregister(line.alarm)
                line.close(linger_ms)
        self._lines = [but] if but else []

    def rebuild(self) -> None:
        trouble = "lost the auctioneer" if self._settled else "waiting for the auctioneer"
        self._warn_once(trouble, ", ".join(self._addresses))
        self._close_lines()
        self._settled = self.is_broken = False
        self._open_lines()

    def settle_on(self, line: Line) -> None:
        self._close_lines(but=line)
        self._settled, self.is_broken = True, False
        self._said.clear()

    def close(self) -> None:
        self._close_lines(linger_ms=FAREWELL_LINGER_MS if self._settled else 0)
        self._context.term()

    def send(self, message: AgentMessage) -> None:
        frame = codec.encode(message)
        for line in self._lines:
            if isinstance(message, Hello):
                self._greet(line, frame)
            else:
                line.send(frame)

    def _greet(self, line: Line, frame: bytes) -> None:
        line.greeting = None if line.send(frame) else frame
        self.poller.modify(line.socket, zmq.POLLIN | (zmq.POLLOUT if line.greeting else 0))

    def receive(self, ready: Mapping[Any, int]) -> Iterator[tuple[Line, AuctioneerMessage]]:
        for line in self._lines:
            # The caller may have settled on another line by now.
            if line not in self._lines:
                continue
            flags = ready.get(line.socket, 0)
            if flags & WRITABLE and line.greeting:
                self._greet(line, line.greeting)
            if flags & READABLE:
                yield from self._read(line)
            while line.alarm in ready and line.monitor.poll(0):
                self._watch(line)

    def _read(self, line: Line) -> Iterator[tuple[Line, AuctioneerMessage]]:
        for _ in range(READS_PER_TURN):
            try:
                frame = line.socket.recv(NO_WAIT)
            except zmq.Again:
                return
            try:
                message = codec.decode_from_auctioneer(frame)
            except codec.Malformed as error:
                self._warn_once("dropped a malformed message", line.address, str(error))
                continue
            yield line, message
            if isinstance(message, Call):
                # The whole fleet waits for the answer, and nothing is likely to be behind it.
                return

    def _watch(self, line: Line) -> None:
        event = recv_monitor_message(line.monitor)["event"]
        if event in KEY_TROUBLE:
            self._warn_once("cannot join", line.address, KEY_TROUBLE[event])
        elif self._settled:
            self.is_broken = True

    def _warn_once(self, trouble: str, address: str, reason: str | None = None) -> None:
        if (trouble, address) not in self._said:
            self._said.add((trouble, address))
            self._log.warning(trouble, auctioneer=address, **{"reason": reason} if reason else {})
