"""Open-RMF navigation graphs."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import permutations
from typing import Any

import msgspec
from msgspec import Struct

from auctioneer.inputs.maps.imported import (
    Delays,
    ImportedMap,
    Label,
    Metres,
    SpeedLimit,
    checked_name,
    is_set,
    paired,
    unused_name,
)
from auctioneer.inputs.maps.lifts import Building, check_stops
from common.errors import InputError
from common.model.layout import Link, Place

# These only repeat what another option says.
_REDUNDANT = ("is_bidirectional", "lift_cabin")


class _VertexOptions(Struct, frozen=True):
    name: Label = ""
    lift: Label = ""
    mutex: Label = ""
    is_charger: str | bool = False
    is_holding_point: str | bool = False
    is_parking_spot: str | bool = False


class _Vertex(Struct, array_like=True):
    x: Metres
    y: Metres
    options: _VertexOptions = _VertexOptions()


class _LaneOptions(Struct, frozen=True):
    door_name: Label = ""
    mutex: Label = ""
    speed_limit: SpeedLimit = 0.0


class _Lane(Struct, array_like=True):
    start: int
    end: int
    options: _LaneOptions = _LaneOptions()


class _Level(Struct):
    vertices: list[_Vertex]
    lanes: list[_Lane] = []


def read_rmf(
    document: dict[str, Any], delays: Delays, heights: dict[str, float] | None = None
) -> ImportedMap:
    levels = _levels(document["levels"])
    imported = ImportedMap(unused=Counter(_unused(document["levels"])))
    names = _Names(levels, imported.notes)
    lanes: list[Link] = []
    stops: dict[str, list[Place]] = defaultdict(list)
    for floor, level in levels.items():
        places = []
        for index, vertex in enumerate(level.vertices):
            name = names.give(vertex.options.name.strip(), floor, index)
            places.append(_place(vertex, name, floor, imported))
            if lift := vertex.options.lift.strip():
                stops[lift].append(places[-1])
        imported.places += places
        for lane in level.lanes:
            lanes.append(_lane(lane, places, floor, delays))
            if mutex := lane.options.mutex.strip():
                imported.add_to_way(mutex, lanes[-1])
    building = Building(levels, delays, heights)
    for lift, places in stops.items():
        check_stops(lift, len(places))
        pairs = permutations(places, 2)
        rides = [building.ride(lift, a, b) for a, b in pairs if a.floor != b.floor]
        imported.lifts.add(lift)
        imported.add_rides(rides)
        lanes += rides
    if stops and len(levels) > 2:
        imported.notes.append(f"lifts pass the floors in the order {', '.join(building.floors)}")
    imported.links = paired(lanes)
    return imported


def _place(vertex: _Vertex, name: str, floor: str, imported: ImportedMap) -> Place:
    options = vertex.options

    def flag(key: str) -> bool:
        return is_set(getattr(options, key), f"vertex {name!r}: {key}")

    if way := options.lift.strip() or options.mutex.strip():
        imported.members[name] = way
    if flag("is_holding_point") or flag("is_parking_spot"):
        imported.parking.add(name)
    if options.name.strip():
        imported.stations.add(name)
    return Place(name, round(vertex.x, 6), round(vertex.y, 6), floor, flag("is_charger"))


class _Names:
    """A name in the file is never lost to one that is made up."""

    def __init__(self, levels: dict[str, _Level], notes: list[str]) -> None:
        vertices = (vertex for level in levels.values() for vertex in level.vertices)
        self._unclaimed = {vertex.options.name.strip() for vertex in vertices} - {""}
        self._taken = set(self._unclaimed)
        self._notes = notes

    def give(self, own: str, floor: str, index: int) -> str:
        if own in self._unclaimed:
            self._unclaimed.remove(own)
            return own
        if not own:
            return unused_name(f"{floor}-{index}", self._taken)
        name = unused_name(f"{own}-{floor}-{index}", self._taken)
        self._notes.append(f"{own!r} names several vertices; the one on {floor} is now {name!r}")
        return name


def _levels(written: object) -> dict[str, _Level]:
    if not isinstance(written, dict):
        raise InputError("levels: must map each floor's name to its vertices and lanes")
    levels = {}
    for floor, level in written.items():
        try:
            levels[checked_name(floor)] = msgspec.convert(level, _Level, strict=False)
        except msgspec.ValidationError as error:
            raise InputError(
                f"level {floor!r}: {error}. A vertex is [x, y, {{options}}] in metres, "
                "and a lane is [from, to, {options}]"
            ) from error
    return levels


def _unused(written: dict[str, Any]) -> Iterator[str]:
    known = {*_VertexOptions.__struct_fields__, *_LaneOptions.__struct_fields__, *_REDUNDANT}
    for level in written.values():
        for item in (*level["vertices"], *level.get("lanes", ())):
            for key, value in item[2].items() if len(item) > 2 else ():
                if key not in known and str(value).lower() not in ("", "false", "0"):
                    yield key


def _lane(lane: _Lane, places: list[Place], floor: str, delays: Delays) -> Link:
    for index in (lane.start, lane.end):
        if not 0 <= index < len(places):
            raise InputError(
                f"level {floor!r}: the lane [{lane.start}, {lane.end}] names vertex {index}, "
                f"but the level has {len(places)} vertices, counted from 0"
            )
    door = lane.options.door_name.strip()
    return Link(
        places[lane.start].name,
        places[lane.end].name,
        delay_s=delays.door_s if door else 0.0,
        speed_limit=lane.options.speed_limit or None,
        name=door or None,
    )
