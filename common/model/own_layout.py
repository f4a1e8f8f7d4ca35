"""What VDA 5050 vehicles know the map by. Planning never reads it; their driver does."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from common.model.units import Amount, Name

Angle = Annotated[float, Meta(ge=-3.14159265359, le=3.14159265359)]
Blocking = Literal["HARD", "SOFT", "NONE"]


class RequiredAction(Struct, frozen=True, omit_defaults=True):
    type: Name
    blocking: Blocking = "HARD"
    parameters: dict[str, bool | int | float | str] = {}


class OwnNode(Struct, frozen=True, omit_defaults=True):
    place: Name
    # A station has the id of the node that it is served from.
    id: Name
    map_id: Name | None = None
    theta: Angle | None = None
    actions: tuple[RequiredAction, ...] = ()


class OwnEdge(Struct, frozen=True, omit_defaults=True):
    """In one direction."""

    start: Name = field(name="from")
    end: Name = field(name="to")
    id: Name | None = None
    orientation: Angle | None = None
    orientation_type: Literal["GLOBAL", "TANGENTIAL"] | None = None
    rotation_allowed: bool | None = None
    max_rotation_speed: Amount | None = None
    min_height: Amount | None = None
    max_height: Amount | None = None
    actions: tuple[RequiredAction, ...] = ()


class OwnLayout(Struct, frozen=True, omit_defaults=True):
    nodes: tuple[OwnNode, ...] = ()
    edges: tuple[OwnEdge, ...] = ()
