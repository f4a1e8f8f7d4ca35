"""A welcome holds the map, which may be megabytes. No link carries that more than it must."""

import hashlib

import msgspec
from msgspec.structs import replace

from common.model.layout import Layout
from common.wire import codec
from common.wire.messages import AgentMessage, Hello, Welcome

# One of this size may take longer to cross a link than the agent waits between hellos.
LARGE_BYTES = 4096
LEFT_OUT = Layout(())


class Welcomes:
    def __init__(self) -> None:
        self._layout, self._layout_id = LEFT_OUT, ""
        # The layouts that this turn's hellos say their agents have, by connection.
        self._held: dict[bytes, str | None] = {}
        # Where each robot's large welcome went, until the robot shows that it has come.
        self._on_its_way: dict[str, bytes] = {}

    def begin_turn(self) -> None:
        self._held.clear()

    def is_news(self, message: AgentMessage, address: bytes) -> bool:
        """Answering each hello that is sent while the map is on its way would choke the link."""
        is_awaited = self._on_its_way.get(message.robot) == address
        if isinstance(message, Hello):
            self._held[address] = message.layout_id
            return not is_awaited
        if is_awaited:
            del self._on_its_way[message.robot]
        return True

    def frame(self, welcome: Welcome, address: bytes) -> bytes | None:
        """None if it need not be sent: several hellos can come in one turn."""
        if self._on_its_way.get(welcome.robot.id) == address:
            return None
        if welcome.layout is not self._layout:
            digest = hashlib.sha256(msgspec.msgpack.encode(welcome.layout))
            self._layout, self._layout_id = welcome.layout, digest.hexdigest()[:32]
        layout = LEFT_OUT if self._held.get(address) == self._layout_id else welcome.layout
        frame = codec.encode(replace(welcome, layout=layout, layout_id=self._layout_id))
        if len(frame) >= LARGE_BYTES:
            self._on_its_way[welcome.robot.id] = address
        return frame
