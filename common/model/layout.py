"""A map as it is written down: places, and links or a table of distances."""

from collections.abc import Container
from typing import Annotated

from msgspec import Meta, Struct, field

from common.model.own_layout import OwnLayout
from common.model.units import Amount, Finite, Name, Positive

Capacity = Annotated[int, Meta(ge=1)]


class Place(Struct, frozen=True, omit_defaults=True):
    name: Name
    x: Finite | None = None
    y: Finite | None = None
    floor: str | None = None
    charger: bool = False
    # How many robots the charger holds at once; None is any number.
    charger_capacity: Capacity | None = None
    # The shared way that it is part of, as are its links. No robot rests there.
    inside: Name | None = None
    # How many robots it holds at once; None is any number.
    capacity: Capacity | None = None
    parking: bool = False


class Link(Struct, frozen=True, omit_defaults=True, cache_hash=True):
    start: Name = field(name="from")
    end: Name = field(name="to")
    length_m: Amount | None = None
    delay_s: Amount = 0.0
    one_way: bool = False
    speed_limit: Positive | None = None
    # Links that share a name, such as the floors of one lift, close together.
    name: Name | None = None


class Layout(Struct, frozen=True, omit_defaults=True):
    """With neither links nor distances, every trip is a straight line."""

    places: tuple[Place, ...]
    links: tuple[Link, ...] = ()
    # Metres from row to column, both in the order of `places`; infinity is no way.
    distances: tuple[tuple[Annotated[float, Meta(ge=0)], ...], ...] | None = None
    # Ways, by the name of their links, and how many robots each holds at once.
    shared: dict[Name, Capacity] = {}
    vda5050: OwnLayout | None = None


class Passage(Struct, frozen=True, order=True, omit_defaults=True):
    """The way between two neighbouring places, in both directions."""

    one: Name
    other: Name
    # Where two links join those places, as two lifts may, the name of the one that is meant.
    only: str = ""

    @classmethod
    def between(cls, a: str, b: str) -> "Passage":
        return cls(min(a, b), max(a, b))


def is_closed(link: Link, closed: Container[Passage]) -> bool:
    both = Passage.between(link.start, link.end)
    return both in closed or Passage(both.one, both.other, link.name or "") in closed
