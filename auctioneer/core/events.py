"""What goes into the auctioneer's core, and what comes out."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from msgspec import Struct, field

from auctioneer.core.records import Changes
from common.errors import InputError
from common.model.mission import End, Mission, Status
from common.model.request import MissionRequest
from common.wire.messages import AgentMessage, AuctioneerMessage


class NotFound(InputError):
    """No such open mission, robot or link."""


class Conflict(InputError):
    """The command does not fit the present state."""


class Received(Struct, frozen=True):
    """The shell has checked that the sender may speak for `message.robot`."""

    message: AgentMessage
    address: bytes


@dataclass(frozen=True)
class Lose:
    """Treat the robot as lost at once, as when its key is revoked."""

    robot: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Command:
    """A person's order. A refused one raises an InputError and changes nothing."""

    by: str | None = None


@dataclass(frozen=True)
class Submit(Command):
    """The shell has checked that the id is new, since the core forgets finished missions."""

    request: MissionRequest
    mission: Mission
    # The status of `mission.after`, for when that is no longer open. None: no such mission.
    predecessor: Status | None = None


@dataclass(frozen=True)
class Cancel(Command):
    mission: str
    # A load on board goes back to its origin, whatever its family says.
    back: bool = False


@dataclass(frozen=True)
class Settle(Command):
    """Decide an interrupted mission, or the load of a cancelled one.

    A retry sends on the robot that has the load. With an `origin`, or if that robot is away or
    was never known to have loaded it, any robot fetches it. `return` has the robot take it back.
    """

    mission: str
    action: Literal["retry", "done", "cancel", "return"]
    origin: str | None = None


@dataclass(frozen=True)
class Edit(Command):
    """`changes` maps `priority` and the names of dates to new values; None clears one."""

    mission: str
    changes: dict[str, str | float | None]


@dataclass(frozen=True)
class Pin(Command):
    mission: str
    robot: str | None


@dataclass(frozen=True)
class Drain(Command):
    robot: str
    drained: bool = True


@dataclass(frozen=True)
class Close(Command):
    """`link` is the name of a lift or other link, or the two places that one joins."""

    link: str | tuple[str, str]
    closed: bool = True


@dataclass(frozen=True)
class Confirm(Command):
    """For the robot that waits at the mission's origin or destination."""

    mission: str
    # If given, a wait at the other end is not confirmed, as by a press that was repeated.
    end: End | None = None


@dataclass(frozen=True)
class Pause(Command):
    paused: bool = True


@dataclass(frozen=True)
class Free(Command):
    """The robot has been moved out of all that it holds."""

    robot: str


MissionCommand = Cancel | Settle | Edit | Pin | Confirm
FleetCommand = Drain | Close | Pause | Free
Event = Received | Lose | Submit | MissionCommand | FleetCommand


class Send(NamedTuple):
    addresses: list[bytes]
    message: AuctioneerMessage


class Effects(Struct):
    """No message may be sent, nor any command acknowledged, before the changes are stored."""

    changes: Changes = field(default_factory=Changes)
    sends: list[Send] = field(default_factory=list)
    # For metrics: how long each round that closed took, and why each message was dropped.
    rounds_s: list[float] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
