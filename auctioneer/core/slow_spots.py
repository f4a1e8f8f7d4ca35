"""Where the building has lately been slower than its site file says, put for people to read."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from auctioneer.wording import duration
from common.model.layout import Passage
from common.model.learned import CONFIRMING, NOTHING_LEARNED, Learned
from common.model.queues import BLOCKED_S
from common.model.routes import quickest_route
from common.model.site_map import SiteMap

Kind = Literal["overall", "link", "stop", "queue"]
STOP_WORDS = {
    "load": "Loading",
    "call": "Calling",
    "unload": "Unloading",
    "work": "Work",
    "return": "Putting a load back",
    CONFIRMING: "Waiting for a person",
}


class SlowSpot(NamedTuple):
    kind: Kind
    # A link's two places, a stop's place, or the way or place that robots queue for.
    names: tuple[str, ...]
    # How many times as long as the site file says, or else how many seconds more.
    factor: float | None
    extra_s: float | None
    text: str


def slow_spots(learned: Learned) -> list[SlowSpot]:
    """The worst first, of those with a factor and then of those with seconds."""
    slower = (spot for spot in _spots(learned) if (spot.factor or 0) > 1 or (spot.extra_s or 0) > 0)
    return sorted(slower, key=lambda spot: (-(spot.factor or 0), -(spot.extra_s or 0)))


def slow_spots_along(site_map: SiteMap, route: Sequence[str], speed: float) -> list[SlowSpot]:
    """On the quickest way through these stops, and on the one that the site file would give.

    So a slow corridor that robots now go round is shown too.
    """
    spots = slow_spots(site_map.learned)
    if not spots:
        return []
    links: set[Passage] = set()
    ways = {site_map.ways.held_at.get(place) for place in route}
    for each in (site_map, site_map.having(site_map.closed, NOTHING_LEARNED)):
        for start, end in pairwise(place for place in route if place in site_map.index):
            hops = quickest_route(each, start, end, speed) or ()
            places = [start, *(hop.place for hop in hops)]
            links.update(Passage.between(*pair) for pair in pairwise(places))
            ways.update(name for hop in hops for name in hop.enters)

    def is_met(spot: SlowSpot) -> bool:
        if spot.kind == "link":
            return Passage.between(*spot.names) in links
        return spot.kind == "overall" or spot.names[0] in (route if spot.kind == "stop" else ways)

    return list(filter(is_met, spots))


def _spots(learned: Learned) -> Iterator[SlowSpot]:
    def times(kind: Kind, names: tuple[str, ...], what: str, factor: float) -> SlowSpot:
        factor = round(factor, 2)
        return SlowSpot(kind, names, factor, None, f"{what} takes {factor:g} times as long")

    paces = learned.paces
    yield times("overall", (), "A typical trip or stop", paces.overall)
    for one, other, factor in paces.links:
        if factor > 1:
            what = f"The link between {one} and {other}"
            yield times("link", (one, other), what, factor * paces.overall)
    for place, kind, seconds in paces.stops_s:
        text = f"{STOP_WORDS.get(kind, kind)} at {place} takes {duration(seconds)} more"
        yield SlowSpot("stop", (place,), None, seconds, text)
    for name, planned_s in learned.waits_s:
        seconds = planned_s % BLOCKED_S
        yield SlowSpot(
            "queue", (name,), None, seconds, f"Robots queue {duration(seconds)} for {name}"
        )
