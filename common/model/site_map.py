"""A layout made ready for routing, less the passages that are closed."""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from common.model.layout import Layout, Link, Passage, Place, is_closed
from common.model.learned import AS_STATED, NOTHING_LEARNED, Learned
from common.model.routing import GraphRouter, Router, StraightRouter, TableRouter
from common.model.ways import Ways

# Fleets have a few speeds; a robot that invents more must not fill memory with their tables.
MAX_ROUTERS = 64

# What a trip's time counts beyond the site file: the paces that are learned, and the waits too.
Counting = Literal["nothing", "paces", "waits"]


class Hop(NamedTuple):
    """From one place to the next, at some speed. A map with no links has no `link`."""

    place: str
    # At the pace that is learned.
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
        self._link_paces = {Passage(one, other): pace for one, other, pace in learned.paces.links}
        self.index = {place.name: number for number, place in enumerate(layout.places)}
        self.chargers = tuple(place for place in layout.places if place.charger)
        self.ways = Ways(layout)
        self._routers: dict[tuple[float, Counting], Router] = {}
        self._hops: dict[float, dict[str, list[Hop]]] = {}
        self._lengths_m: dict[Link, float] = {}
        # For `quickest_route` to keep, by the ends and the speed.
        self.routes: dict[tuple[str, str, float], tuple[Hop, ...] | None] = {}

    def __reduce__(self) -> tuple[type["SiteMap"], tuple[Layout, frozenset[Passage], Learned]]:
        return SiteMap, (self.layout, self.closed, self.learned)

    def having(self, closed: frozenset[Passage], learned: Learned) -> "SiteMap":
        """The same layout. Where only the waits differ, it keeps what is worked out."""
        if (closed, learned) == (self.closed, self.learned):
            return self
        changed = SiteMap(self.layout, closed, learned)
        if (closed, learned.paces) == (self.closed, self.learned.paces):
            changed._hops, changed.routes = self._hops, self.routes
            changed._routers = {k: each for k, each in self._routers.items() if k[1] != "waits"}
        return changed

    @cached_property
    def all_open(self) -> "SiteMap":
        return SiteMap(self.layout) if self.closed else self

    def closes(self, places: Iterable[str]) -> bool:
        """Whether a trip through these places may meet a closure."""
        closed = {Passage(each.one, each.other) for each in self.closed}
        return any(Passage.between(*pair) in closed for pair in pairwise(places))

    def place(self, name: str) -> Place:
        return self.layout.places[self.index[name]]

    def length_m(self, link: Link) -> float:
        if link.length_m is not None:
            return link.length_m
        return math.dist(_position(self.place(link.start)), _position(self.place(link.end)))

    def link_s(self, link: Link, speed: float) -> float:
        if (length_m := self._lengths_m.get(link)) is None:
            length_m = self._lengths_m[link] = self.length_m(link)
        limit = link.speed_limit
        return length_m / (limit if limit and limit < speed else speed) + link.delay_s

    def expected_s(self, link: Link, speed: float) -> float:
        seconds = self.link_s(link, speed) * self.learned.paces.overall
        if self._link_paces:
            return seconds * self._link_paces.get(Passage.between(link.start, link.end), 1.0)
        return seconds

    def router(self, speed: float, counting: Counting = "nothing") -> Router:
        """Shared by every robot of that speed."""
        if counting == "waits" and not (self.waits_s and self.layout.links):
            counting = "paces"
        if counting == "paces" and self.learned.paces == AS_STATED:
            counting = "nothing"
        if (speed, counting) not in self._routers:
            if len(self._routers) == MAX_ROUTERS:
                self._routers.clear()
                self._hops.clear()
            self._routers[speed, counting] = self._new_router(speed, counting)
        return self._routers[speed, counting]

    def _new_router(self, speed: float, counting: Counting) -> Router:
        if not self.layout.links:
            speed /= 1.0 if counting == "nothing" else self.learned.paces.overall
            if self.layout.distances is not None:
                return TableRouter(self.index, self.layout.distances, speed)
            return StraightRouter(self.index, [_position(p) for p in self.layout.places], speed)

        def arc_s(hop: Hop) -> float:
            if counting == "waits":
                return hop.seconds + sum([self.waits_s.get(name, 0.0) for name in hop.enters])
            return (
                self.link_s(hop.link, speed) if hop.link and counting == "nothing" else hop.seconds
            )

        by_place = self.hops(speed).values()
        arcs = [[(self.index[hop.place], arc_s(hop)) for hop in hops] for hops in by_place]
        return GraphRouter(self.index, arcs)

    def hops(self, speed: float) -> dict[str, list[Hop]]:
        """The open links out of each place."""
        if speed not in self._hops:
            hops: dict[str, list[Hop]] = {name: [] for name in self.index}
            for link in self.layout.links:
                if self.closed and is_closed(link, self.closed):
                    continue
                seconds, both = self.expected_s(link, speed), (link.start, link.end)
                for start, end in (both,) if link.one_way else (both, both[::-1]):
                    hops[start].append(Hop(end, seconds, link, self.ways.entered(link, start, end)))
            self._hops[speed] = hops
        return self._hops[speed]


def _position(place: Place) -> tuple[float, float]:
    return place.x or 0.0, place.y or 0.0
