"""From each level's own coordinates to metres in one frame. Points are complex numbers."""

import math
from collections.abc import Callable
from statistics import fmean

from auctioneer.inputs.maps.building_schema import BuildingFile, Level, values
from common.errors import InputError, unknown_name

Frame = Callable[[float, float], complex]

EQUATOR_RADIUS_M = 6_378_137.0
ECCENTRICITY_SQUARED = 0.00669438


def level_frames(building: BuildingFile, notes: list[str]) -> dict[str, Frame]:
    """A level that has no lanes needs none."""
    system = building.coordinate_system
    if system == "cartesian_meters":
        return dict.fromkeys(building.levels, complex)
    if system == "wgs84":
        notes.append("wgs84 degrees became metres east and north of the first vertex")
        return dict.fromkeys(building.levels, _tangent_plane(building))
    if system != "reference_image":
        raise InputError(
            f"the coordinate system {system!r} is not read. Import the navigation graph that "
            "`building_map_generator nav BUILDING DIR` writes from this file"
        )
    name = building.reference_level_name or next(iter(building.levels))
    if name not in building.levels:
        raise InputError(f"reference_level_name: {unknown_name('level', name, building.levels)}")
    reference, frames = building.levels[name], {}
    frames[name] = _measured(name, reference)
    for other, level in building.levels.items():
        if other != name and (aligned := _aligned(level, reference, frames[name])):
            frames[other] = aligned
        elif other != name and level.lanes:
            frames[other] = _measured(other, level)
            notes.append(f"{other} shares under two fiducials with {name}, so it may not line up")
    return frames


def _measured(name: str, level: Level) -> Frame:
    scales = []
    for edge in level.measurements:
        start, end = level.vertices[edge.start], level.vertices[edge.end]
        try:
            metres = float(values(edge)["distance"])
            scales.append(metres / math.dist((start.x, start.y), (end.x, end.y)))
        except (KeyError, TypeError, ValueError, ZeroDivisionError):
            scales.append(math.nan)
    if not scales or not all(0 < scale < math.inf for scale in scales):
        raise InputError(
            f"level {name!r} is in pixels, and nothing gives its scale. In the traffic editor, "
            "add a measurement between two different points, with its distance in metres"
        )
    scale = fmean(scales)
    # An image's rows count downwards.
    return lambda x, y: complex(x, -y) * scale


def _aligned(level: Level, reference: Level, frame: Frame) -> Frame | None:
    """The turn, scale and shift that best lay the level's fiducials on the reference's."""
    known = {mark.name: frame(mark.x, mark.y) for mark in reference.fiducials}
    pairs = [(complex(m.x, -m.y), known[m.name]) for m in level.fiducials if m.name in known]
    if len({own for own, _ in pairs}) < 2:
        return None
    own_centre, centre = (sum(side) / len(pairs) for side in zip(*pairs, strict=True))
    factor = sum((to - centre) * (own - own_centre).conjugate() for own, to in pairs)
    factor /= sum(abs(own - own_centre) ** 2 for own, _ in pairs)
    return lambda x, y: complex(centre + factor * (complex(x, -y) - own_centre))


def _tangent_plane(building: BuildingFile) -> Frame:
    vertices = [vertex for level in building.levels.values() for vertex in level.vertices]
    if any(abs(vertex.x) > 180 or abs(vertex.y) > 90 for vertex in vertices):
        raise InputError("the coordinate system is wgs84, but a vertex is no longitude, latitude")
    longitude, latitude = (vertices[0].x, vertices[0].y) if vertices else (0.0, 0.0)
    flattened = 1 - ECCENTRICITY_SQUARED * math.sin(math.radians(latitude)) ** 2
    east_m = EQUATOR_RADIUS_M * math.cos(math.radians(latitude)) / flattened**0.5
    north_m = EQUATOR_RADIUS_M * (1 - ECCENTRICITY_SQUARED) / flattened**1.5
    return lambda x, y: complex(
        east_m * math.radians((x - longitude + 180) % 360 - 180),
        north_m * math.radians(y - latitude),
    )
