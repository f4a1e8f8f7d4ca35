"""What goes into the agent's core, and what comes out."""

from dataclasses import dataclass
from typing import Literal

from msgspec import Struct

from common.model.legs import Leg
from common.model.stops import Stop
from common.wire.messages import AgentMessage, AuctioneerMessage
from robot_agent.core.memory import Memory


@dataclass(frozen=True)
class Drive:
    leg: Leg


@dataclass(frozen=True)
class Act:
    """With `resume`, an earlier run of the agent began this.

    It must never begin again: the robot either follows it to its end, or fails it.
    """

    stop: Stop
    id: str
    resume: bool = False
    # The driver does the whole mission, from this first stop to its last.
    whole: bool = False


@dataclass(frozen=True)
class Await:
    """Wait for a person until halted. It ends `done` if someone confirms on the robot."""

    stop: Stop


@dataclass(frozen=True)
class Charge:
    """Charge where the robot stands, until halted."""


@dataclass(frozen=True)
class Halt:
    """End the present step as soon as is safe."""


@dataclass(frozen=True)
class Onward:
    """The leg that will follow the present one."""

    leg: Leg


@dataclass(frozen=True)
class Recover:
    """An operator has restored the robot."""


# One step runs at a time, and each ends in exactly one `StepEnded`.
Step = Drive | Act | Await | Charge
Command = Step | Halt | Onward | Recover


@dataclass(frozen=True)
class StepEnded:
    """With no place, the agent infers it."""

    result: Literal["done", "stopped", "failed"]
    place: str | None = None
    reason: str = ""
    nothing_on_board: bool = False


@dataclass(frozen=True)
class Observed:
    """Whatever the robot knows just now, in or between steps. None is no news."""

    place: str | None = None
    # Site seconds until the present step ends.
    remaining_s: float | None = None
    charge_wh: float | None = None
    capabilities: tuple[str, ...] | None = None
    # The missions whose loads the robot itself finds on board.
    loads: tuple[str, ...] | None = None
    # All that the robot has to tell an operator just now, in its own words.
    warnings: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Health:
    """With a fault, the robot hands back its queue and takes nothing until the fault is None."""

    fault: str | None


@dataclass(frozen=True)
class Leave:
    """End the missions under way, start no other, and leave the fleet."""


Event = AuctioneerMessage | StepEnded | Observed | Health | Leave


class Effects(Struct):
    """To be carried out in this order: the memory is on disk before anything else happens."""

    memory: Memory | None = None
    # Build a new socket before sending: after a silence, the old one may never reconnect.
    reconnect: bool = False
    messages: list[AgentMessage] = []
    commands: list[Command] = []
