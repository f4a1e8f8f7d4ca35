"""Open-RMF building files, by way of the navigation graph that one of them holds."""

import cmath
from typing import Any

import msgspec

from auctioneer.inputs.maps.building_frames import Frame, level_frames
from auctioneer.inputs.maps.building_schema import BuildingFile, Edge, Level, Lift, values
from auctioneer.inputs.maps.imported import Delays, ImportedMap, is_set
from auctioneer.inputs.maps.rmf import read_rmf
from common.errors import InputError

# Between a lift's cabin and its shaft.
SHAFT_GAP_M = 0.05


def is_building(document: dict[str, Any]) -> bool:
    """A building's vertices have a height and a name before their options."""
    levels = document["levels"].values() if isinstance(document["levels"], dict) else ()
    lists = (level.get("vertices") for level in levels if isinstance(level, dict))
    firsts = (vertices[0] for vertices in lists if isinstance(vertices, list) and vertices)
    return "coordinate_system" in document or any(
        isinstance(first, list) and len(first) > 3 for first in firsts
    )


def read_building(document: dict[str, Any], delays: Delays, graph: int | None) -> ImportedMap:
    building = _checked(document)
    notes: list[str] = []
    chosen = _chosen_graph(building, graph, notes)
    frames = level_frames(building, notes)
    levels = {
        name: _graph_level(building, name, chosen, frames)
        for name, level in building.levels.items()
        if name in frames
    }
    heights = {name: building.levels[name].elevation for name in levels}
    known = len(set(heights.values())) == len(heights)
    imported = read_rmf({"levels": levels}, delays, heights if known else None)
    imported.notes[:0] = notes
    return imported


def _checked(document: dict[str, Any]) -> BuildingFile:
    try:
        building = msgspec.convert(_without_blanks(document, 3), BuildingFile, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"not a traffic editor's building file: {error}") from error
    for name, level in building.levels.items():
        for edge in (*level.lanes, *level.doors, *level.measurements):
            if not all(0 <= index < len(level.vertices) for index in (edge.start, edge.end)):
                raise InputError(
                    f"level {name!r}: [{edge.start}, {edge.end}] names a vertex that is not "
                    f"there; the level has {len(level.vertices)}, counted from 0"
                )
    return building


def _without_blanks(value: Any, depth: int) -> Any:
    """The editor writes a key with nothing after it for an empty list."""
    if not depth or not isinstance(value, dict):
        return value
    return {k: _without_blanks(v, depth - 1) for k, v in value.items() if v not in ("", "~", None)}


def _graph_of(lane: Edge) -> str:
    return str(values(lane).get("graph_idx", 0))


def _chosen_graph(building: BuildingFile, wished: int | None, notes: list[str]) -> str:
    found = {_graph_of(lane) for level in building.levels.values() for lane in level.lanes}
    graphs = sorted(found, key=lambda graph: (len(graph), graph))
    if not graphs:
        raise InputError("the building has no lanes; draw them in the traffic editor")
    if wished is not None and str(wished) not in graphs:
        raise InputError(f"--graph {wished}: the building has lanes in {', '.join(graphs)} only")
    if wished is None and len(graphs) > 1:
        notes.append(f"took graph {graphs[0]} of {', '.join(graphs)}; --graph takes another")
    return graphs[0] if wished is None else str(wished)


def _graph_level(
    building: BuildingFile, name: str, graph: str, frames: dict[str, Frame]
) -> dict[str, Any]:
    """Vertices are numbered as Open-RMF's converter numbers them, so made-up names agree."""
    level = building.levels[name]
    points = [frames[name](vertex.x, vertex.y) for vertex in level.vertices]
    own_lanes = [lane for lane in level.lanes if _graph_of(lane) == graph]
    used = dict.fromkeys(index for lane in own_lanes for index in (lane.start, lane.end))
    number = {index: position for position, index in enumerate(used)}
    reference = frames[building.reference_level_name or next(iter(building.levels))]
    lifts = [
        (label, lift, frames.get(lift.reference_floor_name, reference)(lift.x, lift.y))
        for label, lift in building.lifts.items()
        if name in lift.level_doors
    ]
    vertices = []
    for index in used:
        options = values(level.vertices[index]) | {"name": level.vertices[index].name}
        for label, lift, centre in lifts:
            if options.get("lift_cabin") == label or _in_shaft(points[index] - centre, lift):
                options["lift"] = label
        vertices.append([points[index].real, points[index].imag, options])
    lanes = []
    for lane in own_lanes:
        options = values(lane) | {"door_name": _door_on(lane, level, points)}
        options.pop("graph_idx", None)
        both_ways = is_set(options.pop("bidirectional", False), "bidirectional")
        ends = [number[lane.start], number[lane.end]]
        lanes += [[*ends, options], [*ends[::-1], options]][: 1 + both_ways]
    return {"vertices": vertices, "lanes": lanes}


def _in_shaft(offset: complex, lift: Lift) -> bool:
    own = offset * cmath.rect(1, -lift.yaw)
    return max(abs(own.real) - lift.width / 2, abs(own.imag) - lift.depth / 2) <= SHAFT_GAP_M


def _door_on(lane: Edge, level: Level, points: list[complex]) -> str:
    def separates(line: Edge, other: Edge) -> bool:
        start, along = points[line.start], (points[line.end] - points[line.start]).conjugate()
        one, two = (((points[end] - start) * along).imag for end in (other.start, other.end))
        return one * two <= 0 and one != two

    crossed = [door for door in level.doors if separates(lane, door) and separates(door, lane)]
    return str(values(crossed[-1]).get("name") or "door") if crossed else ""
