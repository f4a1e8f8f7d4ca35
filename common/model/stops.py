"""What a plan is made of: the stops at which a robot serves its missions."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from common.model.mission import End, Mission

# `work` is a mission done in one place; `return` puts a load back at its origin.
StopKind = Literal["load", "call", "unload", "work", "return"]


class Stop(Struct, frozen=True, cache_hash=True):
    mission: Mission
    # How many of the mission's stops come before it.
    number: int
    kind: StopKind
    place: str
    seconds: float
    # The robot does not begin before this.
    release: float
    # The end of the mission that a person must confirm here first, and how long that should take.
    confirm: End | None = None
    confirm_s: float = 0.0
    is_first: bool = False
    is_last: bool = False


@lru_cache(4096)
def stops_of(mission: Mission) -> tuple[Stop, ...]:
    origin, release = mission.origin, mission.release
    if mission.is_in_place:
        work = Stop(mission, 0, "work", origin, mission.service_s + mission.drop_s, release)
        return (_confirmed(replace(work, is_first=True, is_last=True), *mission.confirm),)
    last = len(mission.stops) + 1
    load = Stop(mission, 0, "load", origin, mission.service_s, release, is_first=True)
    unload = Stop(
        mission, last, "unload", mission.destination, mission.drop_s, release, is_last=True
    )
    return (
        _confirmed(load, "origin"),
        *(
            Stop(mission, n, "call", place, 0.0, release)
            for n, place in enumerate(mission.stops, 1)
        ),
        _confirmed(unload, "destination"),
    )


def return_stop(mission: Mission) -> Stop:
    number = len(mission.route)
    origin, release = mission.origin, mission.release
    return Stop(mission, number, "return", origin, mission.drop_s, release, is_last=True)


def in_turn(missions: Iterable[Mission]) -> list[Stop]:
    """Each mission from its first stop to its last, before the next begins."""
    return [stop for mission in missions for stop in stops_of(mission)]


def _confirmed(stop: Stop, *ends: End) -> Stop:
    end = next((end for end in ends if end in stop.mission.confirm), None)
    return replace(stop, confirm=end, confirm_s=stop.mission.confirm_wait_s) if end else stop
