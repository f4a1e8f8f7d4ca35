"""A layout made ready for routing, less the passages that are closed."""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from common.model.layout import Layout, Link, Passage, Place
from common.model.learned import NOTHING_LEARNED, Learned
from common.model.routing import GraphRouter, Router, StraightRouter, TableRouter
from common.model.ways import Ways

# Fleets have a few speeds; a robot that invents more must not fill memory with their tables.
MAX_ROUTERS = 64


class Hop(NamedTuple):
    """From one place to the next, at some speed. A map with no links has no `link`."""

    place: str
    seconds: float
    link: Link | None
    # The shared ways and the limited place that it enters.
    enters: tuple[str, ...]


class SiteMap:
    def __init__(
        self, layout: Layout, closed: Iterable[Passage] = (), learned: Learned = NOTHING_LEARNED
    ) -> None:
        self.layout = layout
        self.closed = frozenset(closed)
        self.learned = learned
        self.waits_s = dict(learned.waits_s)
        self.index = {place.name: number for number, place in enumerate(layout.places)}
        self.chargers = tuple(place for place in layout.places if place.charger)
        self.ways = Ways(layout)
        self._routers: dict[tuple[float, bool], Router] = {}
        self._hops: dict[float, dict[str, list[Hop]]] = {}

    def __reduce__(self) -> tuple[type["SiteMap"], tuple[Layout, frozenset[Passage], Learned]]:
        return SiteMap, (self.layout, self.closed, self.learned)

    def having(self, closed: frozenset[Passage], learned: Learned) -> "SiteMap":
        """The same layout. With the same closures, it keeps the routes that are worked out."""
        if (closed, learned) == (self.closed, self.learned):
            return self
        changed = SiteMap(self.layout, closed, learned)
        if closed == self.closed:
            changed._hops = self._hops
            changed._routers = {key: each for key, each in self._routers.items() if not key[1]}
        return changed

    @cached_property
    def all_open(self) -> "SiteMap":
        return SiteMap(self.layout) if self.closed else self

    def closes(self, places: Iterable[str]) -> bool:
        """Whether a trip through these places meets a closure."""
        return any(Passage.between(*pair) in self.closed for pair in pairwise(places))

    def place(self, name: str) -> Place:
        return self.layout.places[self.index[name]]

    def length_m(self, link: Link) -> float:
        if link.length_m is not None:
            return link.length_m
        return math.dist(_position(self.place(link.start)), _position(self.place(link.end)))

    def link_s(self, link: Link, speed: float) -> float:
        return self.length_m(link) / min(speed, link.speed_limit or speed) + link.delay_s

    def router(self, speed: float, *, with_waits: bool = False) -> Router:
        """Shared by every robot of that speed. `with_waits` counts the usual wait for each way."""
        key = speed, with_waits and bool(self.waits_s and self.layout.links)
        if key not in self._routers:
            if len(self._routers) == MAX_ROUTERS:
                self._routers.clear()
                self._hops.clear()
            self._routers[key] = self._new_router(speed, self.waits_s if key[1] else {})
        return self._routers[key]

    def _new_router(self, speed: float, waits_s: dict[str, float]) -> Router:
        if self.layout.distances is not None:
            return TableRouter(self.index, self.layout.distances, speed)
        if not self.layout.links:
            return StraightRouter(self.index, [_position(p) for p in self.layout.places], speed)
        arcs = [
            [
                (self.index[hop.place], hop.seconds + sum(waits_s.get(n, 0.0) for n in hop.enters))
                for hop in hops
            ]
            for hops in self.hops(speed).values()
        ]
        return GraphRouter(self.index, arcs)

    def hops(self, speed: float) -> dict[str, list[Hop]]:
        """The open links out of each place."""
        if speed not in self._hops:
            hops: dict[str, list[Hop]] = {name: [] for name in self.index}
            for link in self.layout.links:
                if self.closed and Passage.between(link.start, link.end) in self.closed:
                    continue
                seconds, both = self.link_s(link, speed), (link.start, link.end)
                for start, end in (both,) if link.one_way else (both, both[::-1]):
                    hops[start].append(Hop(end, seconds, link, self.ways.entered(link, start, end)))
            self._hops[speed] = hops
        return self._hops[speed]


def _position(place: Place) -> tuple[float, float]:
    return place.x or 0.0, place.y or 0.0
