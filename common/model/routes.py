"""The route of one trip, link by link, and where its legs end."""

import heapq
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import groupby, pairwise
from math import inf

from common.model.site_map import Hop, SiteMap
from common.model.ways import Ways

CACHED_ROUTES = 4096

Route = tuple[Hop, ...]
# The wait in front of a way or a place, for a robot that gets there so many seconds from now.
Wait = Callable[[str, float], float]


def find_route(
    site_map: SiteMap, start: str, is_end: Callable[[str], bool], speed: float, wait: Wait | None
) -> Route | None:
    """To the place that it can reach soonest of those that will do; None if there is none."""
    if not site_map.layout.links:
        return _direct(site_map, start, filter(is_end, site_map.index), speed, wait)
    hops = site_map.hops(speed)
    reached_s, frontier = {start: 0.0}, [(0.0, start)]
    came_by: dict[str, tuple[str, Hop]] = {}
    while frontier:
        seconds, place = heapq.heappop(frontier)
        if is_end(place):
            route = []
            while place != start:
                place, hop = came_by[place]
                route.append(hop)
            return tuple(reversed(route))
        if seconds > reached_s[place]:
            continue
        for hop in hops[place]:
            next_s = seconds + hop.seconds
            if wait and hop.enters:
                next_s += max(wait(name, seconds) for name in hop.enters)
            if next_s < reached_s.get(hop.place, inf):
                reached_s[hop.place], came_by[hop.place] = next_s, (place, hop)
                heapq.heappush(frontier, (next_s, hop.place))
    return None


def quickest_route(site_map: SiteMap, start: str, end: str, speed: float) -> Route | None:
    """With no thought of queues."""
    if not site_map.layout.links:
        return _direct(site_map, start, [end], speed, None)
    known, trip = site_map.routes, (start, end, speed)
    if trip not in known:
        if len(known) >= CACHED_ROUTES:
            known.clear()
        known[trip] = find_route(site_map, start, end.__eq__, speed, None)
    return known[trip]


def _direct(
    site_map: SiteMap, start: str, ends: Iterable[str], speed: float, wait: Wait | None
) -> Route | None:
    router, entered = site_map.router(speed, "paces"), site_map.ways.entered
    hops = (Hop(end, router.seconds(start, end), None, entered(None, start, end)) for end in ends)

    def arrival_s(hop: Hop) -> float:
        return hop.seconds + (sum(wait(name, 0.0) for name in hop.enters) if wait else 0.0)

    best = min(hops, key=arrival_s, default=None)
    if best is None or best.seconds == inf:
        return None
    return () if best.place == start else (best,)


def route_along(
    site_map: SiteMap, places: Sequence[str], held: Collection[str], speed: float
) -> Route | None:
    """Through these very places, closed or not, by links that need no more than is `held`."""
    site_map, route = site_map.all_open, []
    if not all(place in site_map.index for place in places):
        return None
    for start, end in pairwise(places):
        links = site_map.layout.links
        hops = (
            site_map.hops(speed)[start] if links else _direct(site_map, start, [end], speed, None)
        )
        fitting = (h for h in hops or () if h.place == end and all(n in held for n in h.enters))
        if (hop := min(fitting, key=lambda hop: hop.seconds, default=None)) is None:
            return None
        route.append(hop)
    return tuple(route)


def as_driven(places: Sequence[str]) -> tuple[str, ...]:
    """Legs end to end, with each joint once. A robot that turns back passes places twice."""
    return tuple([place for place, _ in groupby(places)])


def leg_length(ways: Ways, start: str, route: Route) -> int:
    """How many hops the first leg has.

    It either needs no claim, and ends in front of the first thing that does, or it ends at the
    first open place beyond. So a robot never holds one way while it waits for another.
    """
    if ways.is_open(start) and not route[0].enters:
        return next((number for number, hop in enumerate(route) if hop.enters), len(route))
    return next((n for n, hop in enumerate(route, 1) if ways.is_open(hop.place)), len(route))
