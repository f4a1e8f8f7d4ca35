"""Lifts. Each pair of stops gets its own link, so that a ride of several floors waits once."""

import re
from collections.abc import Iterable

from auctioneer.inputs.maps.imported import Delays
from common.errors import InputError
from common.model.layout import Link, Place

MAX_STOPS = 200
_NUMBER = re.compile(r"\d{1,9}(?:\.\d{1,9})?")
_BELOW_GROUND = re.compile(
    r"(?:^|[\s_])(?:-|(?:b|basement|ug|ss)[\s_-]?)\d|^basement|^lg$|^ug$", re.IGNORECASE
)


class Building:
    def __init__(self, floors: Iterable[str], delays: Delays) -> None:
        ordered = sorted(floors, key=_height)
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


def check_stops(lift: str, stops: int) -> None:
    if stops > MAX_STOPS:
        raise InputError(f"the lift {lift!r} has {stops} stops; the limit is {MAX_STOPS}")


def _height(floor: str) -> float:
    """Files give no heights, so floors go by the number in their names: B2, B1, G, L1, L2, L10."""
    number = _NUMBER.search(floor)
    if _BELOW_GROUND.search(floor):
        return -float(number[0]) if number else -1.0
    return float(number[0]) if number else 0.0
