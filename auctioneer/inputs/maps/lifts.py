"""Lifts. Each pair of stops gets its own link, so that a ride of several floors waits once."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from auctioneer.inputs.maps.graph import reachable
from auctioneer.inputs.maps.imported import Delays, unused_name
from common.errors import InputError
from common.model.layout import Link, Place

MAX_STOPS = 200
_NUMBER = re.compile(r"\d{1,9}(?:\.\d{1,9})?")
_BELOW_GROUND = re.compile(
    r"(?:^|[\s_])(?:-|(?:b|basement|ug|ss)[\s_-]?)\d|^basement|^lg$|^ug$", re.IGNORECASE
)


class Building:
    def __init__(
        self, floors: Iterable[str], delays: Delays, heights: Mapping[str, float] | None = None
    ) -> None:
        ordered = sorted(floors, key=heights.__getitem__ if heights else _height)
        self._storey = {floor: storey for storey, floor in enumerate(dict.fromkeys(ordered))}
        self._delays = delays

    @property
    def floors(self) -> list[str]:
        """From the lowest to the highest."""
        return list(self._storey)

    def ride(self, lift: str, start: Place, end: Place) -> Link:
        storeys = abs(self._storey[start.floor or ""] - self._storey[end.floor or ""])
        delay_s = self._delays.lift_wait_s + storeys * self._delays.lift_floor_s
        return Link(start.name, end.name, length_m=0.0, delay_s=delay_s, name=lift)


def rides_along(
    lanes: list[Link], places: Mapping[str, Place], floors: Iterable[str], delays: Delays
) -> list[Link]:
    """Lanes between floors that meet at a node are one lift."""
    building, given = Building(floors, delays), {(lane.start, lane.end): lane for lane in lanes}
    onward: dict[str, list[str]] = defaultdict(list)
    shaft: dict[str, list[str]] = defaultdict(list)
    for start, end in given:
        onward[start].append(end)
        shaft[start].append(end)
        shaft[end].append(start)
    rides = []
    lifts: dict[str, str] = {}
    for start in list(onward):
        if start not in lifts:
            stops = reachable(shaft, [start])
            check_stops(start, len(stops))
            lifts |= dict.fromkeys(stops, unused_name(f"lift-{min(stops)}", set()))
        for end in sorted(reachable(onward, [start])):
            if places[start].floor != places[end].floor:
                ride = building.ride(lifts[start], places[start], places[end])
                own = given.get((start, end), Link(start, end))
                rides.append(replace(own, delay_s=ride.delay_s, name=ride.name))
    return rides


def check_stops(lift: str, stops: int) -> None:
    if stops > MAX_STOPS:
        raise InputError(f"the lift {lift!r} has {stops} stops; the limit is {MAX_STOPS}")


def _height(floor: str) -> float:
    """With no heights, floors go by the number in their names: B2, B1, G, L1, L2, L10."""
    number = _NUMBER.search(floor)
    if _BELOW_GROUND.search(floor):
        return -float(number[0]) if number else -1.0
    return float(number[0]) if number else 0.0
