"""Layouts in the Layout Interchange Format (LIF), as one type of vehicle may use them."""

import math
from typing import Any

import msgspec
from msgspec.structs import replace

from auctioneer.inputs.maps.curves import curve_length_m
from auctioneer.inputs.maps.imported import Delays, ImportedMap, checked_name, paired
from auctioneer.inputs.maps.lif_own import own_edge, own_node
from auctioneer.inputs.maps.lif_schema import Edge, Lif, Node, Station, Usage
from auctioneer.inputs.maps.lifts import rides_along
from common.errors import InputError, unknown_name
from common.model.layout import Link, Place
from common.model.own_layout import OwnEdge, OwnLayout, OwnNode


def read_lif(document: dict[str, Any], delays: Delays, vehicle_type: str | None) -> ImportedMap:
    try:
        lif = msgspec.convert(document, Lif, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"not a LIF 1.0 layout: {error}") from error
    reader = _Reader(_chosen_type(lif, vehicle_type), delays)
    for layout in lif.layouts:
        for node in layout.nodes:
            reader.add_node(node, checked_name(layout.floor))
    for layout in lif.layouts:
        for edge in layout.edges or ():
            try:
                reader.add_edge(edge)
            except InputError as error:
                raise InputError(f"edge {edge.edge_id!r}: {error}") from error
    for layout in lif.layouts:
        for station in layout.stations or ():
            reader.add_station(station)
    return reader.finish([layout.floor for layout in lif.layouts])


def _chosen_type(lif: Lif, wished: str | None) -> str | None:
    listed = [node.vehicle_type_node_properties for part in lif.layouts for node in part.nodes]
    listed += [
        edge.vehicle_type_edge_properties for part in lif.layouts for edge in part.edges or ()
    ]
    types = sorted({str(usage.vehicle_type_id) for usages in listed for usage in usages or ()})
    if wished is not None and wished not in types:
        raise InputError(f"--vehicle-type: {unknown_name('vehicle type', wished, types)}")
    if wished is None and len(types) > 1:
        raise InputError(
            f"the layout serves several vehicle types ({', '.join(types)}), and a site has "
            "one map; choose one with --vehicle-type"
        )
    return wished or next(iter(types), None)


class _Reader:
    def __init__(self, vehicle_type: str | None, delays: Delays) -> None:
        self._vehicle_type = vehicle_type
        self._delays = delays
        self._imported = ImportedMap()
        self._node_ids: set[str] = set()
        self._places: dict[str, Place] = {}
        self._stations: list[tuple[Station, Place]] = []
        self._lanes: list[Link] = []
        self._between_floors: list[Link] = []
        self._own_nodes: dict[str, OwnNode] = {}
        self._own_edges: list[OwnEdge] = []
        self._foreign_edges = 0
        self._restricted_edges: list[str] = []

    def add_node(self, node: Node, floor: str) -> None:
        name = checked_name(str(node.node_id).strip())
        if name in self._node_ids:
            raise InputError(f"two nodes have the nodeId {name!r}; it must be unique in the file")
        self._node_ids.add(name)
        if usage := self._usage(node.vehicle_type_node_properties):
            x, y = node.node_position.x, node.node_position.y
            self._places[name] = Place(name, x, y, floor, _has_action(usage, "startcharging"))
            self._imported.captions[name] = node.node_name or ""
            self._own_nodes[name] = own_node(node, name, usage)

    def add_edge(self, edge: Edge) -> None:
        start, end = self._place(edge.start_node_id), self._place(edge.end_node_id)
        usage = self._usage(edge.vehicle_type_edge_properties)
        if not (start and end and usage):
            self._foreign_edges += 1
            return
        if load := usage.load_restriction:
            if not (load.loaded or load.unloaded):
                self._foreign_edges += 1
                return
            if load.load_set_names or load.loaded != load.unloaded:
                self._restricted_edges.append(str(edge.edge_id))
        self._own_edges.append(own_edge(edge, start.name, end.name, usage))
        lane = Link(start.name, end.name, _length_m(usage, start, end))
        lane = replace(lane, speed_limit=usage.max_speed or None)
        if start.floor != end.floor:
            self._between_floors.append(lane)
        elif _has_action(usage, "door"):
            self._lanes.append(replace(lane, delay_s=self._delays.door_s))
        else:
            self._lanes.append(lane)

    def add_station(self, station: Station) -> None:
        try:
            nodes = [self._place(node_id) for node_id in station.interaction_node_ids]
        except InputError as error:
            raise InputError(f"station {station.station_id!r}: {error}") from error
        if node := next(filter(None, nodes), None):
            self._stations.append((station, node))
        else:
            self._imported.notes.append(
                f"left out the station {station.station_id!r}: this vehicle type has no node there"
            )

    def finish(self, floors: list[str]) -> ImportedMap:
        imported = self._imported
        imported.places = list(self._places.values())
        rides = rides_along(self._between_floors, self._places, floors, self._delays)
        imported.add_rides(rides)
        imported.links = paired(self._lanes + rides)
        self._place_stations()
        imported.vda5050 = OwnLayout(tuple(self._own_nodes.values()), tuple(self._own_edges))
        foreign_nodes = len(self._node_ids) - len(self._places)
        if foreign_nodes or self._foreign_edges:
            imported.notes.append(
                f"left out what {self._vehicle_type!r} may not use "
                f"(nodes: {foreign_nodes}, edges: {self._foreign_edges})"
            )
        if restricted := self._restricted_edges:
            imported.notes.append(
                f"load restrictions are not kept: routes use the edge {restricted[0]!r} "
                f"loaded or not (edges with one: {len(restricted)})"
            )
        return imported

    def _usage(self, usages: list[Usage] | None) -> Usage | None:
        if not usages:
            return Usage("")
        return next((u for u in usages if str(u.vehicle_type_id) == self._vehicle_type), None)

    def _place(self, node_id: str | int) -> Place | None:
        name = str(node_id).strip()
        if name not in self._node_ids:
            raise InputError(unknown_name("node", name, self._node_ids))
        return self._places.get(name)

    def _place_stations(self) -> None:
        taken = set(self._node_ids)
        for station, node in self._stations:
            wished = checked_name(str(station.station_id).strip())
            name = self._imported.add_station(wished, node, taken)
            self._imported.captions[name] = station.station_name or ""
            self._own_nodes[name] = replace(self._own_nodes[node.name], place=name)


def _has_action(usage: Usage, word: str) -> bool:
    return any(word in action.action_type.lower() for action in usage.actions or ())


def _length_m(usage: Usage, start: Place, end: Place) -> float | None:
    """None is the straight line, than which no curve between the two nodes can be shorter."""
    if usage.trajectory is None or not usage.trajectory.control_points:
        return None
    length_m = round(curve_length_m(usage.trajectory), 3)
    straight_m = math.dist((start.x or 0.0, start.y or 0.0), (end.x or 0.0, end.y or 0.0))
    return length_m if length_m > straight_m + 0.001 else None
