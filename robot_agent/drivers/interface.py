"""All that the author of a driver needs."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, field

from common.errors import InputError
from common.model.legs import Leg
from common.model.mission import Mission
from common.model.stops import Stop
from robot_agent.drivers.context import Context
from robot_agent.drivers.findings import Finding

__all__ = [
    "Context",
    "Driver",
    "Failed",
    "Finding",
    "InputError",
    "Leg",
    "Mission",
    "Step",
    "Stop",
    "Stopped",
]


@dataclass(frozen=True)
class Step:
    # Unique. An act keeps its id when it is followed after a restart.
    id: str
    # Where the agent believes that the robot stands, and what it believes the battery holds.
    place: str
    charge_wh: float
    # Set when the agent wants the step to end as soon as is safe.
    stopping: threading.Event = field(default_factory=threading.Event)
    # Gains the next leg, once that is cleared, for a driver with a `notice_s`. The robot may run
    # on into it; `drive` still returns at the end of this leg, and is then called for that one.
    onward: list[Leg] = field(default_factory=list)


class Stopped(Exception):
    """The step ended early, as the agent asked. `nothing_on_board` is as for `Failed`."""

    def __init__(self, *reason: object, nothing_on_board: bool = False) -> None:
        super().__init__(*reason)
        self.nothing_on_board = nothing_on_board


class Failed(Exception):
    """`nothing_on_board` vouches that the load was not picked up, so that no operator is needed."""

    def __init__(self, reason: str, *, nothing_on_board: bool = False) -> None:
        super().__init__(reason)
        self.nothing_on_board = nothing_on_board


class Driver:
    """Define `drive` and `act`.

    Steps run one at a time on a thread of their own, and block for as long as they take. To return
    says that the step is done in full. Any exception but `Stopped` is a failure.
    """

    # How long before a leg ends it wants the next one in `step.onward`, so as not to stop between.
    notice_s = 0.0

    def __init__(self, context: Context) -> None:
        """Check `context.settings` here, and raise `InputError`. It must not wait for the robot."""
        self.context = context

    def open(self) -> None:
        """Reach the robot. It takes no work until this returns; if this raises, it is retried."""

    def drive(self, leg: Leg, step: Step) -> None:
        """Drive along `leg.places`, and no further. A leg may be given again after a restart."""
        raise NotImplementedError

    def act(self, stop: Stop, step: Step) -> None:
        """The robot stands at `stop.place`: load, unload or work, as `stop.kind` says."""
        raise NotImplementedError

    def follow(self, stop: Stop, step: Step) -> None:
        """See to its end an act that an earlier run of the agent began. Never begin it."""
        raise Failed(f"the agent restarted during the stop at {stop.place}")

    def await_person(self, stop: Stop, step: Step) -> None:
        """Return when someone confirms on the robot itself; raise `Stopped` once stopping."""
        step.stopping.wait()
        raise Stopped

    def charge(self, step: Step) -> None:
        """The robot stands at a charger. Charge until the step is stopping."""
        step.stopping.wait()

    def stop(self) -> None:
        """Break off a blocking call. Called on another thread, each second until the step ends."""

    def recover(self) -> None:
        """An operator has restored the robot: clear what holds it up. Called on another thread."""

    def check(self) -> Iterable[Finding]:
        """For `--check`, in place of `open`: ask the robot, and move nothing."""
        raise NotImplementedError

    def close(self) -> None:
        """The agent is exiting, perhaps in mid-step."""

    # A robot that can only be given whole missions defines these in place of `drive` and `act`.

    def go_to(self, place: str, step: Step) -> None:
        """Drive there empty."""

    def carry_out(self, mission: Mission, step: Step) -> None:
        """The robot stands at the origin, and the start has been granted."""

    def resume(self, mission: Mission, step: Step) -> None:
        """Follow to its end a mission that an earlier run of the agent began. Never begin it."""
        raise Failed("the agent restarted in mid-mission")


def defines(driver: type[Driver], method: str) -> bool:
    return getattr(driver, method) is not getattr(Driver, method)


def takes_whole_missions(driver: type[Driver]) -> bool:
    """Such a driver may have methods of its own that are called `drive`, `act` or `recover`."""
    return defines(driver, "carry_out") or defines(driver, "go_to")
