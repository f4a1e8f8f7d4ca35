"""What a LIF layout says that orders must repeat: ids, orientations and required actions."""

import math
from typing import Any

import msgspec

from auctioneer.inputs.maps.lif_schema import Edge, Node, Usage
from common.errors import InputError
from common.model.own_layout import OwnEdge, OwnNode


def own_node(node: Node, place: str, usage: Usage) -> OwnNode:
    given = {"place": place, "id": place, "map_id": _text(node.map_id)}
    given_too = {"theta": _angle(usage.theta), "actions": _required(usage)}
    try:
        return msgspec.convert(given | given_too, OwnNode)
    except msgspec.ValidationError as error:
        raise InputError(f"node {place!r}: {error}") from error


def own_edge(edge: Edge, start: str, end: str, usage: Usage) -> OwnEdge:
    orientation = _angle(usage.vehicle_orientation)
    given = {
        "from": start,
        "to": end,
        "id": _text(edge.edge_id),
        "orientation": orientation,
        "orientation_type": None if orientation is None else _word(usage.orientation_type),
        "rotation_allowed": usage.rotation_allowed,
        # Editors write 0 for no limit.
        "max_rotation_speed": usage.max_rotation_speed or None,
        "min_height": usage.min_height or None,
        "max_height": usage.max_height or None,
        "actions": _required(usage),
    }
    try:
        return msgspec.convert(given, OwnEdge)
    except msgspec.ValidationError as error:
        raise InputError(str(error)) from error


def _required(usage: Usage) -> list[dict[str, Any]]:
    return [
        {
            "type": action.action_type,
            "blocking": _word(action.blocking_type) or "HARD",
            "parameters": {each.key: each.value for each in action.action_parameters or ()},
        }
        for action in usage.actions or ()
        if _word(action.requirement_type) == "REQUIRED"
    ]


def _text(value: str | int | None) -> str | None:
    return None if value is None else str(value).strip() or None


def _word(value: str | None) -> str | None:
    return (value or "").strip().upper() or None


def _angle(radians: float | None) -> float | None:
    return None if radians is None else math.remainder(radians, math.tau)
