"""A robot's plan, and its answer when it is offered one more mission."""

from typing import Literal

from common.model.units import Finite, Name, Text, Time
from common.wire.part import Part

Phase = Literal[
    "queued", "approaching", "loading", "carrying", "unloading", "awaiting_confirmation"
]


class PlannedMission(Part, frozen=True):
    mission: Name
    start: Time
    end: Time
    # What its timing loses against the best that the criterion allows.
    loss: Finite = 0.0
    trip_s: Finite = 0.0
    movable: bool = True
    phase: Phase | None = None


class PlannedCharge(Part, frozen=True):
    place: Name
    start: Time
    end: Time


class Bid(Part, frozen=True, tag_field="type", tag="bid"):
    """The rise in the robot's cost, in its parts, and the tie-break."""

    timing: Finite
    energy: Finite
    effort_s: Finite
    start: Time
    end: Time
    # The added wait for shared ways, and its price.
    queue_s: Finite = 0.0
    queue: Finite = 0.0

    @property
    def cost(self) -> float:
        return self.timing + self.energy + self.queue


class Decline(Part, frozen=True, tag_field="type", tag="decline"):
    reason: Text
    # The answer stands until the robot's capabilities or the map change.
    lasting: bool = False


Answer = Bid | Decline
