"""How long a robot would wait for a shared way, a limited place or a charger."""

import heapq
from collections.abc import Iterable
from math import inf
from typing import Literal

from msgspec import Struct

from common.model.units import Amount, Name, Time

# 0 to top up or to park, 1 for a mission, 2 to stay above the reserve.
Urgency = Literal[0, 1, 2]
# For a robot that charges with each urgency, the least for which it makes room.
YIELDS_TO: dict[Urgency, Urgency | None] = {0: 1, 1: 2, 2: None}
# What a robot that is lost, or cannot move, is taken to hold things for. Others then go round.
BLOCKED_S = 1800.0


class Booking(Struct, frozen=True, array_like=True):
    """One robot's turn: it holds the thing from `at`, or from when there is room, for `seconds`."""

    robot: Name
    at: Time
    seconds: Amount
    urgency: Urgency


def free_at(
    bookings: Iterable[Booking], capacity: int, robot: str, arrival: float, urgency: int = 0
) -> float:
    """`bookings` are in their turn. Those less urgent than `urgency` would give way."""
    turns = [-inf] * capacity
    for booking in bookings:
        if booking.robot == robot and booking.at <= arrival:
            break
        if booking.at <= arrival and booking.urgency >= urgency:
            heapq.heapreplace(turns, max(turns[0], booking.at) + booking.seconds)
    return turns[0]
