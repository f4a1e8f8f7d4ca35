"""The sockets to the auctioneer. Every address is greeted, and the one that welcomes is kept."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import zmq
from msgspec.structs import replace
from structlog.typing import FilteringBoundLogger

from common.wire import codec
from common.wire.messages import AgentMessage, AuctioneerMessage, Call, Hello, Welcome
from robot_agent.process.addresses import Address
from robot_agent.process.line import KEY_TROUBLE, NO_WAIT, Keys, Line

READS_PER_TURN = 64
# An agent's last status gets this long to leave the machine.
FAREWELL_LINGER_MS = 500
# Plain numbers: the enums cost more than the calls that they are passed to.
READABLE, WRITABLE = int(zmq.POLLIN), int(zmq.POLLOUT)


class Connection:
    def __init__(
        self, addresses: Sequence[str], keys: Keys | None, log: FilteringBoundLogger
    ) -> None:
        self.poller = zmq.Poller()
        self.is_broken = False
        self._addresses = {text: Address(text) for text in addresses}
        self._keys = keys
        self._log = log
        self._context: zmq.Context[zmq.Socket[bytes]] = zmq.Context()
        self._lines: list[Line] = []
        self._settled = False
        # The latest one that held a map, which the auctioneer then need not send again.
        self._welcome: Welcome | None = None
        self._said: set[tuple[str, str]] = set()
        for address in self._addresses.values():
            address.look_up()
        self._open_lines()

    def _open_lines(self) -> None:
        """To each address that has none, and whose name has been resolved."""
        opened = {line.address for line in self._lines}
        for address in self._addresses.values():
            if address.problem:
                self._warn_once("cannot resolve", address.text, address.problem)
            if address.endpoint and address.text not in opened:
                line = Line(self._context, address, self._keys)
                self._lines.append(line)
                self.poller.register(line.socket, zmq.POLLIN)
                self.poller.register(line.alarm, zmq.POLLIN)

    def _close_lines(self, *, but: Sequence[Line] = (), linger_ms: int = 0) -> None:
        for line in self._lines:
            if line not in but:
                self.poller.unregister(line.socket)
                self.poller.unregister(line.alarm)
                line.close(linger_ms)
        self._lines = list(but)

    def rebuild(self) -> None:
        """A line that is slow, and not dead, is kept: on a new one the map would start again."""
        trouble = "lost the auctioneer" if self._settled else "waiting for the auctioneer"
        self._warn_once(trouble, ", ".join(self._addresses))
        for line in self._lines:
            if not line.has_connected:
                self._addresses[line.address].try_next()
        slow = [] if self._settled else [line for line in self._lines if line.is_receiving]
        self._close_lines(but=slow)
        self._settled = self.is_broken = False
        for address in self._addresses.values():
            address.look_up()
        self._open_lines()

    def settle_on(self, line: Line) -> None:
        self._close_lines(but=[line])
        self._settled, self.is_broken = True, False
        self._said.clear()

    def close(self) -> None:
        self._close_lines(linger_ms=FAREWELL_LINGER_MS if self._settled else 0)
        self._context.term()

    def send(self, message: AgentMessage) -> None:
        if not isinstance(message, Hello):
            frame = codec.encode(message)
            for line in self._lines:
                line.send(frame)
            return
        # We may have been asked to join again, and then any of the daemons may be the leader.
        self._settled = False
        self._open_lines()
        held = self._welcome.layout_id if self._welcome else None
        frame = codec.encode(replace(message, layout_id=held))
        for line in self._lines:
            self._greet(line, frame)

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
            if not isinstance(message, Welcome):
                yield line, message
            elif welcome := self._with_layout(message):
                yield line, welcome
            if isinstance(message, Call):
                # The whole fleet waits for the answer, and nothing is likely to be behind it.
                return

    def _with_layout(self, welcome: Welcome) -> Welcome | None:
        if welcome.layout.places:
            self._welcome = welcome
        elif not self._welcome or self._welcome.layout_id != welcome.layout_id:
            # It answers a hello from before another map came.
            return None
        return replace(welcome, layout=self._welcome.layout)

    def _watch(self, line: Line) -> None:
        event = line.take_event()
        if event in KEY_TROUBLE:
            self._warn_once("cannot join", line.address, KEY_TROUBLE[event])
        elif self._settled and event == zmq.EVENT_DISCONNECTED:
            self.is_broken = True

    def _warn_once(self, trouble: str, address: str, reason: str | None = None) -> None:
        if (trouble, address) not in self._said:
            self._said.add((trouble, address))
            self._log.warning(trouble, auctioneer=address, **{"reason": reason} if reason else {})
