"""A layout made ready for routing, less the passages that are closed."""

import math
from collections.abc import Iterable

from common.model.layout import Layout, Link, Passage, Place
from common.model.routing import GraphRouter, Router, StraightRouter, TableRouter

# Fleets have a few speeds; a robot that invents more must not fill memory with their tables.
MAX_ROUTERS = 64


class SiteMap:
    def __init__(self, layout: Layout, closed: Iterable[Passage] = ()) -> None:
        self.layout = layout
        self.closed = frozenset(closed)
        self.index = {place.name: number for number, place in enumerate(layout.places)}
        self.chargers = tuple(place for place in layout.places if place.charger)
        self._routers: dict[float, Router] = {}

    def __reduce__(self) -> tuple[type["SiteMap"], tuple[Layout, frozenset[Passage]]]:
        return SiteMap, (self.layout, self.closed)

    def place(self, name: str) -> Place:
        return self.layout.places[self.index[name]]

    def length_m(self, link: Link) -> float:
        if link.length_m is not None:
            return link.length_m
        return math.dist(_position(self.place(link.start)), _position(self.place(link.end)))

    def router(self, speed: float) -> Router:
        """Shared by every robot of that speed."""
        if speed not in self._routers:
            if len(self._routers) == MAX_ROUTERS:
                self._routers.clear()
            self._routers[speed] = self._new_router(speed)
        return self._routers[speed]

    def _new_router(self, speed: float) -> Router:
        if self.layout.distances is not None:
            return TableRouter(self.index, self.layout.distances, speed)
        if self.layout.links:
            return GraphRouter(self.index, self._arcs(speed))
        return StraightRouter(self.index, [_position(p) for p in self.layout.places], speed)

    def _arcs(self, speed: float) -> list[list[tuple[int, float]]]:
        arcs: list[list[tuple[int, float]]] = [[] for _ in self.index]
        for link in self.layout.links:
            if self.closed and Passage.between(link.start, link.end) in self.closed:
                continue
            seconds = self.length_m(link) / min(speed, link.speed_limit or speed) + link.delay_s
            start, end = self.index[link.start], self.index[link.end]
            arcs[start].append((end, seconds))
            if not link.one_way:
                arcs[end].append((start, seconds))
        return arcs


def _position(place: Place) -> tuple[float, float]:
    return place.x or 0.0, place.y or 0.0
