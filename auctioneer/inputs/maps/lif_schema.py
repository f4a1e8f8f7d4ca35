"""The parts of the Layout Interchange Format 1.0 that bear on travel times and on orders."""

from typing import Annotated, Any

from msgspec import Meta, Struct

from auctioneer.inputs.maps.imported import Label, Metres, SpeedLimit

# Some tools write ids as numbers.
Id = Label | int
Number = Annotated[float, Meta(ge=-1e9, le=1e9)]


class Parameter(Struct):
    key: str
    value: Any = ""


class Action(Struct, rename="camel"):
    action_type: str
    requirement_type: str | None = None
    blocking_type: str | None = None
    action_parameters: list[Parameter] | None = None


class LoadRestriction(Struct, rename="camel"):
    unloaded: bool = True
    loaded: bool = True
    load_set_names: list[str] | None = None


class Point(Struct):
    x: Metres
    y: Metres
    weight: Annotated[float, Meta(gt=0, le=1e9)] | None = None


class Trajectory(Struct, rename="camel"):
    knot_vector: list[Number]
    control_points: Annotated[list[Point], Meta(max_length=10_000)]
    degree: Annotated[int, Meta(ge=1, le=20)] | None = None


class Usage(Struct, rename="camel"):
    """What one type of vehicle may do on a node or an edge."""

    vehicle_type_id: Id
    actions: list[Action] | None = None
    max_speed: SpeedLimit | None = None
    load_restriction: LoadRestriction | None = None
    trajectory: Trajectory | None = None
    theta: Number | None = None
    vehicle_orientation: Number | None = None
    orientation_type: str | None = None
    rotation_allowed: bool | None = None
    max_rotation_speed: Number | None = None
    min_height: Number | None = None
    max_height: Number | None = None


class Node(Struct, rename="camel"):
    node_id: Id
    node_position: Point
    node_name: str | None = None
    map_id: Id | None = None
    vehicle_type_node_properties: list[Usage] | None = None


class Edge(Struct, rename="camel"):
    start_node_id: Id
    end_node_id: Id
    edge_id: Id = ""
    vehicle_type_edge_properties: list[Usage] | None = None


class Station(Struct, rename="camel"):
    station_id: Id
    interaction_node_ids: list[Id]
    station_name: str | None = None


class LifLayout(Struct, rename="camel"):
    layout_id: Id
    nodes: list[Node]
    edges: list[Edge] | None = None
    stations: list[Station] | None = None
    layout_level_id: Id | None = None

    @property
    def floor(self) -> str:
        return str(self.layout_id if self.layout_level_id in (None, "") else self.layout_level_id)


class Lif(Struct):
    layouts: list[LifLayout]
