"""What every map format is read into."""

from dataclasses import dataclass, field
from typing import Annotated

import msgspec
from msgspec import Meta

from common.errors import InputError
from common.model.layout import Link, Place
from common.model.units import MAX_NAME_LENGTH

# Wide enough for national grids, whose coordinates some layouts use.
Metres = Annotated[float, Meta(ge=-1e8, le=1e8)]
SpeedLimit = Annotated[float, Meta(ge=0, le=1e6)]
Label = Annotated[str, Meta(max_length=MAX_NAME_LENGTH)]


@dataclass(frozen=True, kw_only=True)
class Delays:
    """Neither format says how long doors and lifts take."""

    door_s: float
    lift_wait_s: float
    lift_floor_s: float


@dataclass
class ImportedMap:
    places: list[Place] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    # By place: what people call it, where the file names it by an id.
    captions: dict[str, str] = field(default_factory=dict)
    # Whatever was renamed or left out.
    notes: list[str] = field(default_factory=list)


def checked_name(name: str) -> str:
    if not name.strip() or len(name) > MAX_NAME_LENGTH:
        raise InputError(f"the name {name[:60]!r} must have 1 to {MAX_NAME_LENGTH} characters")
    return name


def unused_name(wished: str, taken: set[str]) -> str:
    """`wished`, with a number after it if need be. Adds the name to `taken`."""
    name, number = wished[:MAX_NAME_LENGTH], 1
    while name in taken:
        number += 1
        name = f"{wished[: MAX_NAME_LENGTH - 8]}-{number}"
    taken.add(name)
    return name


def paired(lanes: list[Link]) -> list[Link]:
    """One two-way link for each pair of one-way lanes that differ only in direction."""
    links: dict[Link, bool] = {}
    for lane in lanes:
        if lane.start == lane.end or lane in links:
            continue
        opposite = msgspec.structs.replace(lane, start=lane.end, end=lane.start)
        if opposite in links:
            links[opposite] = False
        else:
            links[lane] = True
    return [msgspec.structs.replace(lane, one_way=one_way) for lane, one_way in links.items()]
