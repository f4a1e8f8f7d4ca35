"""Missions as legs, and a leg as an order.

Each leg is an order of its own, sent once the one before has ended well. So a vehicle that drives
on after a failed action, or has lost its link, never leaves a place without its load.
"""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from common.model.mission import Mission
from robot_agent.drivers.vda5050.geography import Geography, Whereabouts
from robot_agent.drivers.vda5050.settings import Action, Settings
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle_link import Json


@dataclass(frozen=True)
class Leg:
    """Drive to a place, and act there."""

    order_id: str
    place: str
    actions: tuple[Json, ...] = ()
    loaded: bool = False

    @property
    def action_ids(self) -> list[str]:
        return [action["actionId"] for action in self.actions]


def legs_of(mission: Mission, attempt: str, settings: Settings) -> list[Leg]:
    """The ids follow from the attempt's, so an agent that has restarted knows its orders."""
    work, legs = settings.work_for(mission), []
    at_each = (work.origin, *[work.stop] * len(mission.stops), work.destination)
    for number, (place, actions) in enumerate(zip(mission.route, at_each, strict=True)):
        order_id = f"{attempt}-{number}"
        extra = settings.places[place].parameters if place in settings.places else {}
        facts = {"mission": mission.id, "place": place, "service_s": mission.service_s}
        written = tuple(
            _action(action, f"{order_id}-{count}", extra, facts)
            for count, action in enumerate(actions)
        )
        legs.append(Leg(order_id, place, written, loaded=number > 0))
    return legs


def _action(action: Action, action_id: str, extra: Json, facts: Json) -> Json:
    parameters = [
        {"key": key, "value": _filled(value, facts)}
        for key, value in (action.parameters | extra).items()
    ]
    written = {"actionType": action.type, "actionId": action_id, "blockingType": action.blocking}
    return written | ({"actionParameters": parameters} if parameters else {})


def _filled(value: Any, facts: Json) -> Any:
    named = re.fullmatch(r"\{(\w+)\}", value) if isinstance(value, str) else None
    return facts.get(named[1], value) if named else value


@dataclass(frozen=True)
class OrderWriter:
    geography: Geography
    state: State
    deviation: dict[str, float]

    def write(self, leg: Leg, here: Whereabouts, way: list[str]) -> Json:
        stations: list[tuple[str | None, Json]] = [(place, self._node(place)) for place in way]
        if position := here.position:
            # An order must begin where the vehicle stands, so it gets a node of its own there.
            spot = {"x": position.x, "y": position.y, "mapId": position.map_id} | self.deviation
            stations.insert(0, (None, {"nodeId": f"{leg.order_id}-start", "nodePosition": spot}))
        nodes: list[Json] = [
            node | {"sequenceId": 2 * number, "released": True, "actions": []}
            for number, (_, node) in enumerate(stations)
        ]
        nodes[-1]["actions"] = list(leg.actions)
        theta = self.geography.settings_at(leg.place).theta
        if theta is not None and len(nodes) > 1 and "nodePosition" in nodes[-1]:
            nodes[-1]["nodePosition"]["theta"] = theta
        edges = [_edge(start, end) for start, end in pairwise(nodes)]
        for edge, ((start, _), (end, _)) in zip(edges, pairwise(stations), strict=True):
            link = self.geography.link_between(start, end) if start and end else here.link
            if link and link.speed_limit:
                edge["maxSpeed"] = link.speed_limit
        return {"orderId": leg.order_id, "orderUpdateId": 0, "nodes": nodes, "edges": edges}

    def _node(self, name: str) -> Json:
        node: Json = {"nodeId": self.geography.node_id(name)}
        place, position = self.geography.map.place(name), self.state.agv_position
        if place.x is not None and place.y is not None:
            map_id = self.geography.map_id(place, position.map_id if position else "")
            node["nodePosition"] = {"x": place.x, "y": place.y, "mapId": map_id} | self.deviation
        return node


def _edge(start: Json, end: Json) -> Json:
    return {
        "edgeId": f"{start['nodeId']}-{end['nodeId']}",
        "sequenceId": start["sequenceId"] + 1,
        "released": True,
        "startNodeId": start["nodeId"],
        "endNodeId": end["nodeId"],
        "actions": [],
    }
