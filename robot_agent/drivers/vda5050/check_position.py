"""Where the vehicle says that it is, against the site's map."""

import math
from collections.abc import Iterator
from dataclasses import replace

from robot_agent.drivers.findings import Finding
from robot_agent.drivers.vda5050.state import Position, State
from robot_agent.drivers.vda5050.state_reporter import why_lost
from robot_agent.drivers.vda5050.vehicle import Vehicle


def check_position(vehicle: Vehicle, state: State) -> Iterator[Finding]:
    geography, here = vehicle.geography, vehicle.locate(state)
    floors = {place.floor for place in geography.map.layout.places}
    for floor in vehicle.settings.floors.keys() - floors:
        yield Finding("wrong", "settings", f"the site has no floor {floor!r}", "correct floors")
    if here is None and state.position and state.position.is_known:
        yield _off_the_map(vehicle, state, state.position)
    elif here is None:
        remedy = f'under [places.NAME], set node_id = "{state.last_node_id}"'
        yield Finding(
            "wrong", "position", why_lost(state), "localise it" if state.position else remedy
        )
    elif not (state.position or state.last_node_id):
        text = f"it reports no position and no node, and is taken to be at {here.place}"
        yield Finding("note", "position", text)
    else:
        yield Finding("ok", "position", vehicle.where(here))
        node = state.last_node_id
        if node and not (here.position or geography.place_of(node) or node.endswith("-start")):
            remedy = f'if it knows only its own ids, set places."{here.place}".node_id = "{node}"'
            yield Finding("note", "position", f"its last node, {node!r}, is no place", remedy)


def _off_the_map(vehicle: Vehicle, state: State, position: Position) -> Finding:
    geography = vehicle.geography
    placed = [place for place in geography.map.layout.places if place.x is not None]
    map_ids = sorted({geography.map_id(place, position.map_id) for place in placed})
    text = f"it is at ({position.x:.1f}, {position.y:.1f}) on the map {position.map_id!r}"
    if placed and position.map_id not in map_ids:
        here = vehicle.locate(replace(state, position=replace(position, map_id="")))
        floor = geography.map.place(here.place).floor if here else None
        remedy = f'set map_id = "{position.map_id}"'
        if len({place.floor for place in placed}) > 1 or vehicle.settings.floors:
            remedy = (
                f'set floors."{floor or "FLOOR"}" = "{position.map_id}", for the floor it is on'
            )
        return Finding("wrong", "position", f"{text}, and the site's are {map_ids}", remedy)
    away_m, name = min(
        (
            (math.dist((place.x or 0, place.y or 0), (position.x, position.y)), place.name)
            for place in placed
            if geography.map_id(place, position.map_id) == position.map_id
        ),
        default=(math.inf, "any place"),
    )
    remedy = "move it, give the site its coordinates and floors, or raise off_route_m"
    return Finding("wrong", "position", f"{text}, {away_m:.1f} m from {name}", remedy)
