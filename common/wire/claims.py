"""What a robot asks for and holds of the shared ways, places and chargers."""

from common.model.queues import Urgency
from common.model.units import Amount, Name, Time
from common.wire.part import Part


class ChargerClaim(Part, frozen=True):
    place: Name
    urgency: Urgency
    until: Time
    plugged: bool


class Claim(Part, frozen=True):
    """All that the robot needs, from `at` and for `seconds`, before it can next wait."""

    # None while it is still on its way there.
    token: Name | None
    needs: tuple[Name, ...]
    at: Time
    seconds: Amount
    urgency: Urgency = 1
    # The weight of its loads, plus what a minute's wait would cost.
    weight: Amount = 0.0
    route: tuple[Name, ...] = ()


class Holding(Part, frozen=True):
    names: tuple[Name, ...]
    # When it expects to be done with them.
    until: Time
    # The places that it has been cleared to drive through, and has not yet left behind.
    route: tuple[Name, ...] = ()
    # It would make room for a claim of this urgency or more.
    yields_to: Urgency | None = None
