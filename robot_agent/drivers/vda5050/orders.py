"""A way through the site as an order, and as the updates that extend it."""

import math
import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from common.model.layout import Link
from common.model.own_layout import OwnEdge, RequiredAction
from robot_agent.drivers.vda5050.actions import written
from robot_agent.drivers.vda5050.dialects import Dialect, Json
from robot_agent.drivers.vda5050.geography import Geography, Whereabouts
from robot_agent.drivers.vda5050.settings import Settings
from robot_agent.drivers.vda5050.state import Position, State

# Orders that touch no load: one that no step waits for may be cancelled, by this run or the next.
TRIP, CHORE = "go", "do"


def new_id(purpose: str) -> str:
    return f"{purpose}-{secrets.token_hex(6)}"


def purpose_of(order_id: str) -> str | None:
    found = re.fullmatch(f"({TRIP}|{CHORE})-[0-9a-f]{{12}}", order_id)
    return found and found[1]


@dataclass
class Order:
    """All of it is released. With no horizon, a vehicle that waits is free for any other order."""

    id: str
    update_id: int = 0
    nodes: list[Json] = field(default_factory=list)
    edges: list[Json] = field(default_factory=list)

    def message(self, first_node: int = 0) -> Json:
        parts = {"nodes": self.nodes[first_node:], "edges": self.edges[first_node:]}
        return {"orderId": self.id, "orderUpdateId": self.update_id} | parts

    @property
    def end(self) -> str:
        return str(self.nodes[-1]["nodeId"])

    @property
    def action_ids(self) -> list[str]:
        return [a["actionId"] for part in (*self.nodes, *self.edges) for a in part["actions"]]


@dataclass(frozen=True)
class OrderWriter:
    geography: Geography
    settings: Settings
    dialect: Dialect
    state: State
    # Where the trip ends, and the links that the agent chose where several join two places.
    target: str
    links: Sequence[Link] = ()

    def write(self, order_id: str, here: Whereabouts, way: Sequence[str]) -> Order:
        """`way` begins with the place that the vehicle is on, or comes to first."""
        order, position = Order(order_id), here.position
        if position is None:
            self._add_node(order, self.geography.node_id(way[0]), self._pose(way[0], None))
        else:
            # An order must begin where the vehicle stands, so it gets a node of its own there.
            self._add_node(order, f"{order_id}-start", self._spot(position))
            ends = {here.link.start, here.link.end} - {way[0]} if here.link else set()
            self._go_on(order, next(iter(ends), way[0]), way[0])
        self.extend(order, way)
        return order

    def extend(self, order: Order, way: Sequence[str]) -> None:
        """`way` begins with the order's last node."""
        for start, end in pairwise(way):
            self._go_on(order, start, end)

    def _go_on(self, order: Order, start: str, end: str) -> None:
        before, node_id = order.nodes[-1], self.geography.node_id(end)
        own = self.geography.own_edges.get((start, end)) or OwnEdge(start, end)
        chosen = (link for link in self.links if {link.start, link.end} == {start, end})
        link = next(chosen, None) or self.geography.link_between(start, end)
        sequence_id = before["sequenceId"] + 1
        edge = {
            "edgeId": own.id or f"{before['nodeId']}-{node_id}",
            "sequenceId": sequence_id,
            "released": True,
            "startNodeId": before["nodeId"],
            "endNodeId": node_id,
            "actions": _required(own.actions, f"{order.id}-s{sequence_id}"),
        } | self._allowed(
            maxSpeed=link and link.speed_limit,
            orientation=own.orientation,
            orientationType=own.orientation_type,
            rotationAllowed=own.rotation_allowed,
            maxRotationSpeed=own.max_rotation_speed,
            minHeight=own.min_height,
            maxHeight=own.max_height,
        )
        order.edges.append(self.dialect.edge(edge))
        self._add_node(order, node_id, self._pose(end, before, own))
        if own_node := self.geography.own_nodes.get(end) if start != end else None:
            name = f"{order.id}-s{sequence_id + 1}"
            order.nodes[-1]["actions"] = _required(own_node.actions, name)

    def _add_node(self, order: Order, node_id: str, pose: Json | None) -> None:
        node = {"nodeId": node_id, "sequenceId": 2 * len(order.nodes), "released": True}
        order.nodes.append(node | ({"nodePosition": pose} if pose else {}) | {"actions": []})

    def _spot(self, position: Position) -> Json:
        spot = {"x": position.x, "y": position.y, "mapId": position.map_id} | self._deviation
        return spot | self._allowed(
            theta=self._own_heading if self.geography.heads_every_node else None
        )

    def _pose(self, name: str, before: Json | None, edge: OwnEdge | None = None) -> Json | None:
        place, position = self.geography.map.place(name), self.state.position
        if place.x is None or place.y is None:
            return None
        map_id = self.geography.map_id(place, position.map_id if position else "")
        pose = {"x": place.x, "y": place.y, "mapId": map_id} | self._deviation
        theta = self._heading_at(name) if before else None
        if theta is None and self.geography.heads_every_node:
            theta = _heading_on_arrival(before, pose, edge, self._own_heading)
        return pose | self._allowed(theta=theta)

    def _heading_at(self, name: str) -> float | None:
        geography, own = self.geography, self.geography.own_nodes.get(name)
        is_target = geography.share_a_node(name, self.target)
        theta = geography.settings_at(self.target).theta if is_target else None
        return own.theta if theta is None and own else theta

    @property
    def _own_heading(self) -> float:
        return math.remainder(self.state.position.theta if self.state.position else 0.0, math.tau)

    @property
    def _deviation(self) -> Json:
        radius: Any = self.settings.deviation_m
        if self.dialect.deviation_is_ellipse:
            radius = {"a": radius, "b": radius, "theta": 0.0}
        keys = self.settings.deviation_keys or self.dialect.deviation_keys
        return {} if "allowedDeviationXY" in self.settings.omit else dict.fromkeys(keys, radius)

    def _allowed(self, **optional: Any) -> Json:
        return {k: v for k, v in optional.items() if v is not None and k not in self.settings.omit}


def _heading_on_arrival(before: Json | None, pose: Json, edge: OwnEdge | None, own: float) -> float:
    """The one that it has anyway, so that the node makes it turn no further."""
    start = before and before.get("nodePosition")
    if not start or (start["x"], start["y"]) == (pose["x"], pose["y"]):
        return start.get("theta", own) if start else own
    along = math.atan2(pose["y"] - start["y"], pose["x"] - start["x"])
    if edge and edge.orientation is not None:
        along = edge.orientation + (0.0 if edge.orientation_type == "GLOBAL" else along)
    return math.remainder(along, math.tau)


def _required(actions: Sequence[RequiredAction], name: str) -> list[Json]:
    return [
        written(each.type, f"{name}-{count}", each.blocking, each.parameters)
        for count, each in enumerate(actions)
    ]
