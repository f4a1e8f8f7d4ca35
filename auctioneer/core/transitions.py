"""Every legal change of a mission's status, and of who has its load."""

from typing import Literal, NamedTuple

from common.model.mission import Status
from common.wire.attempts import Custody

Move = Literal[
    "offer",
    "award",
    "start",
    "resume",
    "pick up",
    "lose track",
    "put back",
    "take off",
    "interrupt",
    "done",
    "cancelled",
    "rejected",
]


class Transition(NamedTuple):
    sources: tuple[Status, ...]
    # None leaves it as it is.
    status: Status | None
    custody: Custody | None


UNSTARTED: tuple[Status, ...] = ("waiting", "assigned")
# A cancelled mission's load may still be on its robot.
BEGUN: tuple[Status, ...] = ("running", "interrupted", "cancelled")
OPEN: tuple[Status, ...] = (*UNSTARTED, "running", "interrupted")

# An unstarted mission is resumed, interrupted or done when a lost robot returns with it.
TRANSITIONS: dict[Move, Transition] = {
    "offer": Transition(OPEN, "waiting", "origin"),
    "award": Transition(UNSTARTED, "assigned", "origin"),
    "start": Transition(("assigned",), "running", "origin"),
    "resume": Transition((*UNSTARTED, "interrupted"), "running", None),
    "pick up": Transition(BEGUN, None, "robot"),
    "lose track": Transition(BEGUN, None, "unknown"),
    "put back": Transition(BEGUN, None, "origin"),
    "take off": Transition(BEGUN, None, "handed_over"),
    "interrupt": Transition(OPEN, "interrupted", None),
    "done": Transition((*OPEN, "cancelled"), "done", "handed_over"),
    "cancelled": Transition(OPEN, "cancelled", None),
    "rejected": Transition((*UNSTARTED, "interrupted"), "rejected", None),
}
# After these, no robot has the load or may have it.
UNLOADING: frozenset[Move] = frozenset({"offer", "put back", "take off", "done"})
