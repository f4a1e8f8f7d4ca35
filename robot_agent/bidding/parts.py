"""The pieces of a plan that move as one.

A mission that has the robot to itself is one part. One that shares it is two: its loading, and
the rest. So other stops can come between its loading and its first call or its unloading.
"""

from collections.abc import Iterable, Sequence

from common.model.stops import Stop
from common.model.vehicle import Vehicle

Part = tuple[Stop, ...]


def parts_of(vehicle: Vehicle, stops: Part) -> tuple[Part, ...]:
    """`stops` are one mission's, or those that it has left."""
    first = stops[0]
    if first.kind == "load" and vehicle.room_for(first.mission) < vehicle.robot.capacity:
        return stops[:1], stops[1:]
    return (stops,)


def flattened(parts: Iterable[Sequence[Stop]]) -> list[Stop]:
    return [stop for part in parts for stop in part]


def boards(part: Part) -> int:
    """The change in the number of loads on board."""
    return part[0].is_first - part[-1].is_last
