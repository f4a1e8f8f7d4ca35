"""What a robot has noticed: how long its work took, and what an operator should see."""

from common.model.units import Amount, Name, Text
from common.wire.part import Count, Part


class Timing(Part, frozen=True):
    """What the robot's latest leg or stop took, beside what the site file says for each hop."""

    # Rises with each.
    number: Count
    places: tuple[Name, ...]
    stated_s: tuple[Amount, ...]
    took_s: Amount
    # The kind of the stop, or `confirm`; None for a leg.
    stop: Name | None = None


class Notice(Part, frozen=True):
    """Something for an operator to see. Its text stays the same while it lasts."""

    kind: Name
    text: Text
    mission: Name | None = None
