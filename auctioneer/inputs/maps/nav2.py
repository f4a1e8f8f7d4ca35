"""Nav2 route graphs: GeoJSON points, and directed edges between their ids."""

from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from auctioneer.inputs.maps.imported import (
    Delays,
    ImportedMap,
    Label,
    Metres,
    SpeedLimit,
    checked_name,
    paired,
    unused_name,
)
from auctioneer.inputs.maps.lifts import rides_along
from common.errors import InputError, unknown_name
from common.model.layout import Link, Place

Id = Label | int


class _Properties(Struct):
    id: Id | None = None
    name: Label | None = None
    frame: Label | None = None
    startid: Id | None = None
    endid: Id | None = None
    cost: Any = None
    metadata: dict[str, Any] | None = None
    operations: dict[str, Any] | None = None


class _Geometry(Struct):
    type: str
    coordinates: Any = None


class _Feature(Struct):
    properties: _Properties
    geometry: _Geometry | None = None


class _Graph(Struct):
    features: list[_Feature]


def read_nav2(document: dict[str, Any], delays: Delays) -> ImportedMap:
    imported, lanes = ImportedMap(), []
    try:
        features = msgspec.convert(document, _Graph, strict=False).features
        nodes = _nodes(features, imported)
        for feature in features:
            if not _is_node(feature):
                lanes.append(_lane(feature.properties, nodes, delays, imported))
    except msgspec.ValidationError as error:
        raise InputError(f"not a Nav2 route graph: {error}") from error
    places = {place.name: place for place in nodes.values()}
    level = [lane for lane in lanes if places[lane.start].floor == places[lane.end].floor]
    between = [lane for lane in lanes if places[lane.start].floor != places[lane.end].floor]
    rides = rides_along(between, places, (place.floor or "" for place in places.values()), delays)
    imported.add_rides(rides)
    imported.places, imported.links = list(places.values()), paired(level + rides)
    if any(name in str(document.get("crs")) for name in ("CRS84", "4326")):
        imported.notes.append("read the coordinates as metres, as Nav2 does, though crs is degrees")
    return imported


def _is_node(feature: _Feature) -> bool:
    return feature.geometry is not None and feature.geometry.type == "Point"


def _nodes(features: list[_Feature], imported: ImportedMap) -> dict[str, Place]:
    points = [(f.properties, f.geometry) for f in features if f.geometry and _is_node(f)]
    several_frames = len({node.frame or "map" for node, _ in points}) > 1
    nodes: dict[str, Place] = {}
    taken = {str(node.id) for node, _ in points}
    for node, geometry in points:
        key, metadata = str(node.id), dict(node.metadata or {})
        if node.id is None or key in nodes:
            raise InputError(f"each node needs an id of its own, but one has {node.id!r}")
        position = Annotated[list[Metres], Meta(min_length=2)]
        x, y, *_ = msgspec.convert(geometry.coordinates, position, strict=False)
        name = checked_name(str(node.name or metadata.pop("name", None) or key).strip())
        if name != key:
            name = unused_name(name, taken)
            imported.stations.add(name)
        kind = str(metadata.pop("class", "")).lower()
        floor = (node.frame or "map") if several_frames else None
        nodes[key] = Place(name, x, y, floor, charger="charg" in kind)
        if "park" in kind:
            imported.parking.add(name)
        imported.unused.update([*metadata, *(node.operations or ())])
    return nodes


def _lane(
    edge: _Properties, nodes: dict[str, Place], delays: Delays, imported: ImportedMap
) -> Link:
    for key, end in (("startid", edge.startid), ("endid", edge.endid)):
        if str(end) not in nodes:
            problem = "is missing" if end is None else unknown_name("node", str(end), nodes)
            raise InputError(f"edge {edge.id!r}, {key}: {problem}")
    metadata, operations = dict(edge.metadata or {}), edge.operations or {}
    limit = msgspec.convert(metadata.pop("abs_speed_limit", 0), SpeedLimit, strict=False)
    kinds = {n: o.get("type", n) if isinstance(o, dict) else n for n, o in operations.items()}
    doors = {name for name, kind in kinds.items() if "door" in f"{name} {kind}".lower()}
    imported.unused.update([*metadata, *(name for name in operations if name not in doors)])
    imported.unused.update(["cost"] if edge.cost else [])
    return Link(
        nodes[str(edge.startid)].name,
        nodes[str(edge.endid)].name,
        delay_s=delays.door_s if doors else 0.0,
        speed_limit=limit or None,
    )
