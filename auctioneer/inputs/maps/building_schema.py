"""The parts of an Open-RMF traffic editor's `.building.yaml` that bear on travel times."""

from typing import Annotated, Any

from msgspec import Meta, Struct

from auctioneer.inputs.maps.imported import Label, Metres

Size = Annotated[float, Meta(ge=0, le=1e6)]
# Each value follows a number for its type.
Parameters = dict[str, tuple[Any, Any]]


class Vertex(Struct, array_like=True):
    x: Metres
    y: Metres
    z: Any
    name: Label
    parameters: Parameters = {}


class Edge(Struct, array_like=True):
    start: int
    end: int
    parameters: Parameters = {}


class Fiducial(Struct, array_like=True):
    x: Metres
    y: Metres
    name: Label


class Level(Struct):
    vertices: list[Vertex] = []
    lanes: list[Edge] = []
    doors: list[Edge] = []
    measurements: list[Edge] = []
    fiducials: list[Fiducial] = []
    elevation: Metres = 0.0


class Lift(Struct):
    x: Metres
    y: Metres
    width: Size
    depth: Size
    yaw: Metres = 0.0
    reference_floor_name: Label = ""
    level_doors: dict[str, Any] = {}


class BuildingFile(Struct):
    levels: dict[str, Level]
    lifts: dict[str, Lift] = {}
    coordinate_system: str = "reference_image"
    reference_level_name: Label = ""


def values(item: Vertex | Edge) -> dict[str, Any]:
    return {key: value for key, (_, value) in item.parameters.items()}
