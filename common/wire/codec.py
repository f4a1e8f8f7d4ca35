"""Messages as frames of msgpack, one message to a frame."""

from typing import Literal

import msgspec

from common.model.units import Name
from common.wire.messages import PROTOCOL_VERSION, AgentMessage, AuctioneerMessage, Hello
from common.wire.part import Count

# A status takes about 70 bytes for each planned mission.
MAX_AGENT_BYTES = 4 * 2**20
# A welcome carries the map, which may be a table of distances between thousands of places.
MAX_AUCTIONEER_BYTES = 256 * 2**20

_UNDECODABLE = (msgspec.DecodeError, UnicodeError, RecursionError)


class Malformed(Exception):
    """The peer's fault: the frame holds no valid message."""


class Oversized(Malformed):
    pass


class _AnyHello(msgspec.Struct):
    """The fields of a hello that no version of the protocol may change."""

    type: Literal["hello"]
    robot: Name
    session: Name
    protocol: int
    sequence: Count = 0


_encoder = msgspec.msgpack.Encoder()
_from_agent: msgspec.msgpack.Decoder[AgentMessage] = msgspec.msgpack.Decoder(AgentMessage)
_from_auctioneer: msgspec.msgpack.Decoder[AuctioneerMessage] = msgspec.msgpack.Decoder(
    AuctioneerMessage
)


def encode(message: AgentMessage | AuctioneerMessage) -> bytes:
    return _encoder.encode(message)


def decode_from_agent(frame: bytes) -> AgentMessage:
    _check_size(frame, MAX_AGENT_BYTES)
    try:
        message = _from_agent.decode(frame)
    except _UNDECODABLE as error:
        if hello := _hello_of_another_version(frame):
            return hello
        raise Malformed(str(error)) from None
    if not message.robot.isprintable():
        raise Malformed("the robot's id holds a control character")
    return message


def decode_from_auctioneer(frame: bytes) -> AuctioneerMessage:
    _check_size(frame, MAX_AUCTIONEER_BYTES)
    try:
        return _from_auctioneer.decode(frame)
    except _UNDECODABLE as error:
        raise Malformed(str(error)) from None


def _check_size(frame: bytes, limit: int) -> None:
    if len(frame) > limit:
        raise Oversized(f"{len(frame):,} bytes; the limit is {limit:,}")


def _hello_of_another_version(frame: bytes) -> Hello | None:
    """Its sender is owed a refusal that says why, whatever else has changed."""
    try:
        hello = msgspec.msgpack.decode(frame, type=_AnyHello)
    except _UNDECODABLE:
        return None
    if hello.protocol == PROTOCOL_VERSION:
        return None
    return Hello(
        robot=hello.robot, session=hello.session, protocol=hello.protocol, sequence=hello.sequence
    )
