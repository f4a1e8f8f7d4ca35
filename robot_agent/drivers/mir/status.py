"""What the robot says of itself."""

from dataclasses import dataclass

from robot_agent.drivers.fields import Fields
from robot_agent.drivers.mir.catalogue import Spot

READY, PAUSE, EXECUTING, EMERGENCY_STOP, MANUAL, ERROR = 3, 4, 5, 10, 11, 12
# Ready, executing, aborted, completed, docked and docking.
IN_SERVICE = (READY, EXECUTING, 6, 7, 8, 9)
HOLD_UPS = {
    PAUSE: "is paused",
    EMERGENCY_STOP: "has its emergency stop on",
    MANUAL: "is under manual control",
    ERROR: "has stopped with an error",
}


@dataclass(frozen=True)
class Status:
    name: str
    state: int
    state_text: str
    spot: Spot | None
    charge_percent: float | None
    errors: tuple[str, ...]
    # What it asks a person on its screen.
    question: str

    @property
    def hold_up(self) -> str | None:
        if self.state in IN_SERVICE:
            return None
        what = HOLD_UPS.get(self.state, f"is in the state {self.state_text or self.state}")
        return f"the robot {what}" + (f": {self.errors[0]}" if self.errors else "")


def read_status(status: Fields) -> Status:
    state = status.whole_number("state_id")
    position = status.part("position")
    x, y = position.any_number("x"), position.any_number("y")
    errors = (
        " ".join(filter(None, map(error.words, ("module", "code", "description"))))
        for error in status.parts("errors")
    )
    return Status(
        status.words("robot_name"),
        state,
        status.words("state_text"),
        None if x is None or y is None else Spot(status.text("map_id"), x, y),
        status.any_number("battery_percentage"),
        tuple(dict.fromkeys(filter(None, errors))),
        status.part("user_prompt").words("question"),
    )
