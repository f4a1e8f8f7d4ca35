"""The socket to the agents. What comes out of it is decoded, and from whom it says it is."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

import zmq
from zmq.utils import z85

from auctioneer.core.events import Received, Send
from auctioneer.server.access.register import Credential, Watched
from auctioneer.server.access.robot_keys import RobotKeys
from auctioneer.server.daemon.welcomes import Welcomes
from common.bell import Bell
from common.errors import InputError
from common.wire import codec
from common.wire.messages import AgentMessage, Hello, Refusal, Welcome

READS_PER_TURN = 512
# Frames past the codec's limit are dropped and counted. Past this one ZeroMQ hangs up unread.
HANG_UP_BYTES = 64 * 2**20
QUEUED_PER_AGENT = 100
BACKLOG = 2048
# The kernel finds the peers that have vanished. ZeroMQ's own heartbeats can abort the process.
PROBES = {
    zmq.TCP_KEEPALIVE: 1,
    zmq.TCP_KEEPALIVE_IDLE: 30,
    zmq.TCP_KEEPALIVE_INTVL: 10,
    zmq.TCP_KEEPALIVE_CNT: 6,
    # No probe is sent while data waits to be acknowledged. In milliseconds.
    zmq.TCP_MAXRT: 90_000,
}
ZAP_ADDRESS = "inproc://zeromq.zap.01"
# Plain numbers: the enums cost more than the calls that they are passed to.
NO_WAIT, MORE_TO_COME = int(zmq.DONTWAIT), int(zmq.DONTWAIT | zmq.SNDMORE)


class OnDrop(Protocol):
    def __call__(self, reason: str, problem: str = "") -> None: ...


class AgentSocket:
    def __init__(
        self,
        address: str,
        keys: RobotKeys | None,
        bell: Bell,
        drop: OnDrop,
        now: Callable[[], float],
    ) -> None:
        self._bell = bell
        self._drop = drop
        self._now = now
        self._keys = Watched(keys) if keys else None
        self._enrolled: dict[str, Credential] = self._keys.current() if self._keys else {}
        # The robots that have a key, as of the last time that the file could be read.
        self._holders = _holders(self._enrolled)
        self._welcomes = Welcomes()
        secret_key = keys.own_secret_key() if keys else None
        self._context: zmq.Context[zmq.Socket[bytes]] = zmq.Context()
        self._context.linger = 0
        self.socket = socket = self._context.socket(zmq.ROUTER)
        # ZeroMQ asks here whether to admit each key.
        self.doorman = self._context.socket(zmq.REP) if secret_key else None
        socket.router_mandatory = True
        socket.maxmsgsize, socket.rcvhwm, socket.backlog = HANG_UP_BYTES, QUEUED_PER_AGENT, BACKLOG
        for option, value in PROBES.items():
            socket.setsockopt(option, value)
        socket.ipv6 = "[" in address
        if self.doorman and secret_key:
            self.doorman.bind(ZAP_ADDRESS)
            socket.curve_server, socket.curve_secretkey = True, secret_key
            socket.zap_domain, socket.zap_enforce_domain = b"robots", True
        try:
            socket.bind(address.replace("//localhost:", "//127.0.0.1:"))
        except zmq.ZMQError as error:
            self.close()
            raise InputError(
                f"--bind {address}: {zmq.strerror(error.errno or 0)}; give a free address of "
                "this machine, as tcp://IP:PORT"
            ) from None
        self.address = socket.getsockopt_string(zmq.LAST_ENDPOINT)
        self._poller = zmq.Poller()
        for source in filter(None, (socket, self.doorman, bell.descriptor)):
            self._poller.register(source, zmq.POLLIN)

    def close(self) -> None:
        self._context.destroy()

    def listen(self, wait_s: float) -> tuple[list[str], Iterable[Received]]:
        ready = dict(self._poller.poll(math.ceil(wait_s * 1000)))
        revoked = self._take_revoked()
        self._welcomes.begin_turn()
        if self._bell.descriptor in ready:
            self._bell.silence()
        if self.doorman and self.doorman in ready:
            self._answer_handshake(self.doorman)
        return revoked, self._receive() if self.socket in ready else ()

    def _take_revoked(self) -> list[str]:
        """A file that cannot be read shuts robots out, but is nobody's word that they are lost."""
        if self._keys is None or (enrolled := self._keys.current()) is self._enrolled:
            return []
        self._enrolled = enrolled
        if not self._keys.is_sound:
            return []
        before, self._holders = self._holders, _holders(enrolled)
        return sorted(name for name, _ in before - self._holders)

    def _answer_handshake(self, doorman: zmq.Socket[bytes]) -> None:
        version, request, _, peer, _, _, *credentials = doorman.recv_multipart()
        key = z85.encode(credentials[0]) if credentials else b""
        admitted = key.decode() in self._enrolled
        if not admitted:
            self._drop("unknown_key", f"from {peer.decode(errors='replace')}")
        verdict = [b"200", b"", key] if admitted else [b"400", b"not enrolled", b""]
        doorman.send_multipart([version, request, *verdict, b""])

    def _receive(self) -> Iterator[Received]:
        socket = self.socket
        for _ in range(READS_PER_TURN):
            try:
                address = socket.recv(NO_WAIT)
            except zmq.Again:
                return
            frame = socket.recv(copy=False)
            message = self._decode(frame, address)
            if message and self._welcomes.is_news(message, address):
                yield Received(message, address)

    def _decode(self, frame: zmq.Frame, address: bytes) -> AgentMessage | None:
        if frame.more:
            self.socket.recv_multipart(copy=False)
            self._drop("malformed", "a message has one frame")
            return None
        # A key is checked at the handshake alone, and may have been revoked since.
        sender = self._enrolled.get(str(frame.get("User-Id"))) if self._keys else None
        if self._keys and sender is None:
            self._drop("revoked")
            return None
        try:
            message = codec.decode_from_agent(frame.bytes)
        except codec.Malformed as error:
            self._drop(
                "oversized" if isinstance(error, codec.Oversized) else "malformed", str(error)
            )
            return None
        if sender and sender.name != message.robot:
            self._turn_away(message, sender.name, address)
            return None
        return message

    def _turn_away(self, message: AgentMessage, owner: str, address: bytes) -> None:
        reason = f"its key is enrolled for {owner!r}, not for {message.robot!r}"
        self._drop("impostor", reason)
        if isinstance(message, Hello):
            refusal = Refusal(
                epoch="none",
                now=self._now(),
                session=message.session,
                sequence=message.sequence,
                reason=reason,
            )
            self.send(Send([address], refusal))

    def send(self, outgoing: Send) -> None:
        """What cannot go now is dropped: the protocol repeats whatever matters."""
        message, send = outgoing.message, self.socket.send
        if isinstance(message, Welcome):
            frame = self._welcomes.frame(message, outgoing.addresses[0])
        else:
            frame = codec.encode(message)
        if frame is None:
            return
        for address in outgoing.addresses:
            try:
                send(address, MORE_TO_COME)
                send(frame, NO_WAIT)
            except zmq.ZMQError:
                self._drop("unsent")


def _holders(enrolled: dict[str, Credential]) -> set[tuple[str, str]]:
    return {(entry.name, key) for key, entry in enrolled.items()}
