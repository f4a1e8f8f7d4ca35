"""What every map format is read into."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Annotated

import msgspec
from msgspec import Meta

from common.errors import InputError
from common.model.layout import Link, Passage, Place
from common.model.own_layout import OwnLayout
from common.model.units import MAX_NAME_LENGTH

# Wide enough for national grids, whose coordinates some layouts use.
Metres = Annotated[float, Meta(ge=-1e8, le=1e8)]
SpeedLimit = Annotated[float, Meta(ge=0, le=1e6)]
Label = Annotated[str, Meta(max_length=MAX_NAME_LENGTH)]

_FLAGS = dict.fromkeys(("true", "yes", "on", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "n", "0", ""), False
)


@dataclass(frozen=True, kw_only=True)
class Delays:
    """No format says how long doors and lifts take."""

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
    # How often the file gives each property that has no place in a site.
    unused: Counter[str] = field(default_factory=Counter)
    # What the file says of sharing, by name: the ways, which of them are lifts, each place that
    # belongs to one, and the places where robots idle and where they work.
    ways: dict[str, set[Passage]] = field(default_factory=dict)
    lifts: set[str] = field(default_factory=set)
    members: dict[str, str] = field(default_factory=dict)
    parking: set[str] = field(default_factory=set)
    stations: set[str] = field(default_factory=set)
    # The site's [map.shared], once `with_shared_ways` has made it from those.
    shared: dict[str, int] = field(default_factory=dict)
    vda5050: OwnLayout | None = None

    def add_to_way(self, way: str, link: Link) -> None:
        self.ways.setdefault(way, set()).add(Passage.between(link.start, link.end))

    def add_rides(self, rides: list[Link]) -> None:
        for ride in rides:
            self.add_to_way(ride.name or "", ride)
            self.lifts.add(ride.name or "")

    def add_station(self, wished: str, at: Place, taken: set[str], *, charger: bool = False) -> str:
        """A place beside one node: joined to several, it would be a short cut between them."""
        name = wished if wished == at.name and not charger else unused_name(wished, taken)
        if name != wished:
            self.notes.append(f"{wished!r} is taken, so that station is {name!r}")
        if name != at.name:
            self.places.append(Place(name, at.x, at.y, at.floor, charger))
            self.links.append(Link(at.name, name, length_m=0.0))
        self.stations |= {name, at.name}
        return name


def is_set(written: object, what: str) -> bool:
    if (flag := _FLAGS.get(str(written).strip().lower())) is None:
        raise InputError(f"{what} is {str(written)[:40]!r}; write true or false")
    return flag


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
