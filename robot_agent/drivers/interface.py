"""All that the author of a driver needs."""

import threading
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from common.errors import InputError
from common.model.mission import Mission
from robot_agent.drivers.context import Context

__all__ = ["Context", "Driver", "Failed", "InputError", "Mission", "Step", "Stopped"]


@dataclass(frozen=True)
class Step:
    # Unique. A mission's attempt keeps its id when it is resumed.
    id: str
    # Where the agent believes that the robot stands, and what it believes the battery holds.
    place: str
    charge_wh: float
    # Set when the agent wants the step to end as soon as is safe.
    stopping: threading.Event = field(default_factory=threading.Event)


class Stopped(Exception):
    """The step ended early, as the agent asked."""


class Failed(Exception):
    """`nothing_on_board` vouches that the mission can go to another robot, with no operator."""

    def __init__(self, reason: str, *, nothing_on_board: bool = False) -> None:
        super().__init__(reason)
        self.nothing_on_board = nothing_on_board


class Driver(ABC):
    """Steps run one at a time on a thread of their own, and block for as long as they take.

    To return says that the step is done in full. Any exception but `Stopped` is a failure.
    """

    def __init__(self, context: Context) -> None:
        """Check `context.settings` here, and raise `InputError`. It must not wait for the robot."""
        self.context = context

    def open(self) -> None:  # noqa: B027
        """Reach the robot. It takes no work until this returns; if this raises, it is retried."""

    @abstractmethod
    def go_to(self, place: str, step: Step) -> None: ...

    @abstractmethod
    def carry_out(self, mission: Mission, step: Step) -> None:
        """The robot stands at the origin, and the start has been granted."""

    def resume(self, mission: Mission, step: Step) -> None:
        """Follow to its end a mission that an earlier run of the agent began. Never begin it."""
        raise Failed("the agent restarted in mid-mission")

    def charge(self, step: Step) -> None:
        """The robot stands at a charger. Charge until the step is stopping."""
        step.stopping.wait()

    def stop(self) -> None:  # noqa: B027
        """Break off a blocking call. Called on another thread, each second until the step ends."""

    def close(self) -> None:  # noqa: B027
        """The agent is exiting, perhaps in mid-step."""
