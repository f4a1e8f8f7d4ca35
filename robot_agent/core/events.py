"""What goes into the agent's core, and what comes out."""

from dataclasses import dataclass, field
from typing import Literal

from msgspec import Struct

from common.model.mission import Mission
from common.wire.messages import AgentMessage, AuctioneerMessage, Report, Ticket

MEMORY_VERSION = 1


class Attempt(Struct, frozen=True):
    ticket: Ticket
    mission: Mission
    start: float


class Memory(Struct, frozen=True, kw_only=True):
    """What an agent must still know after its own restart."""

    version: int = MEMORY_VERSION
    robot: str
    session: str
    place: str | None = None
    charge_wh: float | None = None
    period_start: float = 0.0
    spent_wh: float = 0.0
    asking: Ticket | None = None
    running: Attempt | None = None
    reports: tuple[Report, ...] = ()


@dataclass(frozen=True)
class GoTo:
    place: str


@dataclass(frozen=True)
class CarryOut:
    """With `resume`, an earlier run of the agent began this attempt.

    It must never begin again: the robot either follows it to its end, or fails it.
    """

    mission: Mission
    token: str
    resume: bool = False


@dataclass(frozen=True)
class Charge:
    """Charge where the robot stands, until stopped."""


@dataclass(frozen=True)
class Stop:
    """End the present step as soon as is safe."""


# One step runs at a time, and each ends in exactly one `StepEnded`. `Stop` is not a step.
Step = GoTo | CarryOut | Charge
Command = Step | Stop


@dataclass(frozen=True)
class StepEnded:
    """`returned` is a failure with nothing picked up. With no place, the agent infers it."""

    result: Literal["done", "stopped", "failed", "returned"]
    place: str | None = None
    reason: str = ""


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
    """End the running mission, start no other, and leave the fleet."""


Event = AuctioneerMessage | StepEnded | Observed | Health | Leave


@dataclass(slots=True)
class Effects:
    """To be carried out in this order: the memory is on disk before anything else happens."""

    memory: Memory | None = None
    # Build a new socket before sending: after a silence, the old one may never reconnect.
    reconnect: bool = False
    messages: list[AgentMessage] = field(default_factory=list)
    commands: list[Command] = field(default_factory=list)
