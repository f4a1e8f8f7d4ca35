"""Between the site's places and the vehicle's nodes and coordinates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from common.model.layout import Link, Place
from common.model.own_layout import OwnLayout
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
        own = site_map.layout.vda5050 or OwnLayout()
        self.own_nodes = {node.place: node for node in own.nodes}
        self.own_edges = {(edge.start, edge.end): edge for edge in reversed(own.edges)}
        self._rides: dict[str, list[str]] = {}
        for start, end in self.own_edges:
            if site_map.place(start).floor != site_map.place(end).floor:
                self._rides.setdefault(start, []).append(end)
        # Of places that share a node, the first stands for it.
        self._place_of = {self.node_id(name): name for name in reversed(site_map.index)}
        thetas = (self.settings_at(name).theta for name in site_map.index)
        is_chosen = settings.headings is not None
        self.heads_every_node = settings.headings == "all" if is_chosen else None not in thetas
        links = site_map.layout.links
        self._links = {(link.end, link.start): link for link in links if not link.one_way}
        self._links |= {(link.start, link.end): link for link in links}

    def settings_at(self, place: str) -> PlaceSettings:
        return self._settings.places.get(place) or PlaceSettings()

    def node_id(self, place: str) -> str:
        own = self.own_nodes.get(place)
        return self.settings_at(place).node_id or (own.id if own else place)

    def share_a_node(self, one: str, other: str) -> bool:
        return self.node_id(one) == self.node_id(other)

    def place_of(self, node_id: str, believed: str = "") -> str | None:
        if believed in self.map.index and self.node_id(believed) == node_id:
            return believed
        return self._place_of.get(node_id)

    def map_id(self, place: Place, vehicles_own: str) -> str:
        floor_map = self._settings.floors.get(place.floor or "")
        own = self.own_nodes.get(place.name)
        given = floor_map or self._settings.map_id or (own and own.map_id)
        return given or place.floor or vehicles_own

    def locate(self, state: State, believed: str) -> Whereabouts | None:
        """By position, since `lastNodeId` outlives a cancelled order and a push by hand."""
        last, position = self.place_of(state.last_node_id, believed), state.position
        hint = self.map.place(last or believed) if (last or believed) in self.map.index else None
        if position is None or (hint and _point(hint) is None):
            return Whereabouts(hint.name) if hint and (last or not state.last_node_id) else None
        if not position.is_known:
            return None
        if hint and not self._is_on_its_map(hint, position):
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

    def _is_on_its_map(self, place: Place, position: Position) -> bool:
        return position.map_id in ("", self.map_id(place, position.map_id))

    def _search(self, position: Position, floors: set[str | None]) -> Whereabouts | None:
        on_map = {
            place.name: place
            for place in self.map.layout.places
            if _point(place) and self._is_on_its_map(place, position)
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

    def resting_place(self, here: Whereabouts, passed: str) -> str:
        """Where the agent should take it to be, and so begin its next leg."""
        link = here.link
        if link is None:
            return here.place
        ends = (link.start, link.end)
        if self.is_shared(link):
            # To name the far end would give up the way while the vehicle is still in it.
            return passed if passed in ends else here.place
        return link.end if link.one_way else here.place

    def is_shared(self, link: Link) -> bool:
        ends = (self.map.place(link.start), self.map.place(link.end))
        return link.name in self.map.layout.shared or any(end.inside for end in ends)

    def is_in_a_way(self, state: State) -> bool:
        """Whether a vehicle that stopped now might stand in a shared way."""
        last = self.place_of(state.last_node_id)
        ahead = self.place_of(state.nodes_left[0]) if state.nodes_left else None
        if last and ahead and (link := self.link_between(last, ahead)):
            return self.is_shared(link)
        return any(name and self.map.place(name).inside for name in (last, ahead))

    def joins(self, here: Whereabouts, places: Sequence[str]) -> int | None:
        """Which of these places in a row the vehicle is on, or comes to first."""
        nodes = [self.node_id(place) for place in places]
        if here.position and not self.map.layout.links:
            return len(places) - 1
        ends = [here.place]
        if here.link:
            ends = [here.link.end] if here.link.one_way else [here.link.start, here.link.end]
        found = [nodes.index(node) for node in map(self.node_id, ends) if node in nodes]
        return max(found, default=None)

    def by_nodes(self, places: Sequence[str]) -> list[str]:
        """The same way with one place for each node: no stations, and every floor of a ride."""
        way = [self._place_of[self.node_id(place)] for place in places[:1]]
        for place in (self._place_of[self.node_id(place)] for place in places[1:]):
            if place != way[-1]:
                way += self._floors_passed(way[-1], place) or [place]
        return way

    def _floors_passed(self, start: str, end: str) -> list[str] | None:
        ways = [[start]]
        for way in ways:
            for onward in self._rides.get(way[-1], ()):
                if onward == end:
                    return [*way[1:], end]
                if all(onward != each[-1] for each in ways):
                    ways.append([*way, onward])
        return None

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
