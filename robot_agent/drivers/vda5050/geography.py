"""Between the site's places and the vehicle's nodes and coordinates."""

import math
from dataclasses import dataclass

from common.model.layout import Link, Place
from common.model.routing import Router
from common.model.site_map import SiteMap
from robot_agent.drivers.vda5050.settings import PlaceSettings, Settings
from robot_agent.drivers.vda5050.state import Position, State

Point = tuple[float, float]


@dataclass(frozen=True)
class Whereabouts:
    place: str
    # Both are None on a place. Between places, `link` is None on a map that has no links.
    position: Position | None = None
    link: Link | None = None


class Geography:
    def __init__(self, site_map: SiteMap, settings: Settings) -> None:
        self.map = site_map
        self._settings = settings
        self._place_of = {self.node_id(name): name for name in site_map.index}
        links = site_map.layout.links
        self._links = {(link.end, link.start): link for link in links if not link.one_way}
        self._links |= {(link.start, link.end): link for link in links}

    def settings_at(self, place: str) -> PlaceSettings:
        return self._settings.places.get(place) or PlaceSettings()

    def node_id(self, place: str) -> str:
        return self.settings_at(place).node_id or place

    def place_of(self, node_id: str) -> str | None:
        return self._place_of.get(node_id)

    def map_id(self, place: Place, vehicles_own: str) -> str:
        floor_map = self._settings.floors.get(place.floor or "")
        return floor_map or self._settings.map_id or place.floor or vehicles_own

    def locate(self, state: State, believed: str) -> Whereabouts | None:
        """By position, since `lastNodeId` outlives a cancelled order and a push by hand."""
        last, position = self.place_of(state.last_node_id), state.agv_position
        hint = self.map.place(last or believed) if (last or believed) in self.map.index else None
        if position is None or (hint and _point(hint) is None):
            return Whereabouts(hint.name) if hint and (last or not state.last_node_id) else None
        if not position.position_initialized:
            return None
        if hint and self.map_id(hint, position.map_id) != position.map_id:
            hint = None
        if hint and _away_m(hint, position) <= self._settings.deviation_m:
            return Whereabouts(hint.name)
        # Floors may share one map id and lie over each other, so a guess between two is no answer.
        if hint and (found := self._search(position, {hint.floor})):
            return found
        floors = {place.floor for place in self.map.layout.places}
        if not self.map.layout.links:
            return self._search(position, floors)
        matches = {self._search(position, {floor}) for floor in floors} - {None}
        on_places = {each for each in matches if each and each.position is None}
        return next(iter(best)) if len(best := on_places or matches) == 1 else None

    def _search(self, position: Position, floors: set[str | None]) -> Whereabouts | None:
        on_map = {
            place.name: place
            for place in self.map.layout.places
            if _point(place) and self.map_id(place, position.map_id) == position.map_id
        }
        places = {name: place for name, place in on_map.items() if place.floor in floors}
        if not places:
            return None
        nearest = min(places.values(), key=lambda place: _away_m(place, position))
        if _away_m(nearest, position) <= self._settings.deviation_m:
            return Whereabouts(nearest.name)
        if not self.map.layout.links:
            return Whereabouts(nearest.name, position)
        off_m = {
            link: _off_link_m(on_map[link.start], on_map[link.end], position)
            for link in self.map.layout.links
            if {link.start, link.end} <= on_map.keys() and {link.start, link.end} & places.keys()
        }
        link = min(off_m, key=off_m.__getitem__, default=None)
        if link is None or off_m[link] > self._settings.off_route_m:
            return None
        ends = [places[name] for name in (link.start, link.end) if name in places]
        return Whereabouts(min(ends, key=lambda end: _away_m(end, position)).name, position, link)

    def way(self, here: Whereabouts, goal: str, router: Router, speed: float) -> list[str]:
        """The places to pass, empty if there is no way. From within a link, by its better end."""
        if here.position is None:
            entry = here.place
        elif here.link is None:
            entry = goal
        else:
            position, link = here.position, here.link
            may_turn = self.link_between(link.end, link.start) is not None
            entry = min(
                (link.end, link.start) if may_turn else (link.end,),
                key=lambda end: (
                    _away_m(self.map.place(end), position) / speed + router.seconds(end, goal)
                ),
            )
        return [place for place, _ in router.path(entry, goal)]

    def link_between(self, start: str, end: str) -> Link | None:
        return self._links.get((start, end))


def _point(place: Place) -> Point | None:
    return None if place.x is None or place.y is None else (place.x, place.y)


def _away_m(place: Place, position: Position) -> float:
    return math.dist(_point(place) or (math.inf, math.inf), (position.x, position.y))


def _off_link_m(start: Place, end: Place, position: Position) -> float:
    one, other = (complex(*_point(place) or ()) for place in (start, end))
    along, offset = other - one, complex(position.x, position.y) - one
    share = min(max((offset / along).real, 0.0), 1.0) if along else 0.0
    return abs(offset - share * along)
