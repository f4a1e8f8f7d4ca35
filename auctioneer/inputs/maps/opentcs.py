"""openTCS plant models, whose lengths are in millimetres."""

import math
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from auctioneer.inputs.maps.imported import Delays, ImportedMap, checked_name, is_set, paired
from common.errors import InputError, unknown_name
from common.model.layout import Link, Passage, Place

MAX_MILLIMETRES = 1e11
NOT_KEPT = ("vehicle", "vehicleEnvelope", "property")


def read_opentcs(text: str, delays: Delays) -> ImportedMap:
    model, imported = _parse(text), ImportedMap()
    points = _points(model, imported)
    passages, lanes = {}, []
    for path in model.findall("path"):
        start, end = (_point(path, key, points).name for key in ("sourcePoint", "destinationPoint"))
        passages[path.get("name")] = Passage.between(start, end)
        if is_set(path.get("locked", ""), "locked"):
            imported.notes.append(f"left out the locked path {path.get('name')!r}")
        else:
            lanes += _lanes(path, start, end, delays)
    imported.places, imported.links = list(points.values()), paired(lanes)
    _add_locations(model, points, imported)
    for block in model.findall("block"):
        name, members = _name(block), [member.get("name") for member in block.findall("member")]
        imported.ways[name] = {passages[member] for member in members if member in passages}
        imported.members |= {member: name for member in members if member and member in points}
        if block.get("type") == "SAME_DIRECTION_ONLY":
            imported.notes.append(f"the block {name!r} holds one robot, even in one direction")
    imported.unused.update(item.tag for item in model.iter() if item.tag in NOT_KEPT)
    imported.notes.append("a point holds any number of robots, unless you give it a capacity")
    return imported


def _parse(text: str) -> Element:
    if "<!DOCTYPE" in text:
        raise InputError("has a DOCTYPE, which no openTCS plant model has; remove it")
    try:
        model = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise InputError(f"not valid XML: {error}") from error
    for element in model.iter():
        element.tag = element.tag.rpartition("}")[2]
    if model.tag != "model":
        raise InputError(f"is XML, but of <{model.tag}>, where an openTCS plant model has <model>")
    return model


def _points(model: Element, imported: ImportedMap) -> dict[str, Place]:
    points: dict[str, Place] = {}
    for point in model.findall("point"):
        name = _name(point)
        if name in points:
            raise InputError(f"two points are named {name!r}; rename one")
        # Version 6 renamed xPosition to positionX.
        x, y = (_metres(point, f"position{axis}", f"{axis.lower()}Position") for axis in "XY")
        points[name] = Place(name, x, y)
        if point.get("type") == "PARK_POSITION":
            imported.parking.add(name)
    return points


def _lanes(path: Element, start: str, end: str, delays: Delays) -> list[Link]:
    """A speed of 0 forbids that direction."""
    operations = path.findall("peripheralOperation")
    awaited = [o for o in operations if is_set(o.get("completionRequired", ""), "a path's flag")]
    door = awaited[0].get("locationName") if awaited else None
    directions = ((start, end, "maxVelocity"), (end, start, "maxReverseVelocity"))
    return [
        Link(
            one,
            other,
            length_m=_metres(path, "length", least=0),
            delay_s=delays.door_s if awaited else 0.0,
            speed_limit=speed,
            name=checked_name(door) if door else None,
        )
        for one, other, key in directions
        if key in path.attrib and (speed := _metres(path, key, least=0))
    ]


def _add_locations(model: Element, points: dict[str, Place], imported: ImportedMap) -> None:
    operations = {
        kind.get("name"): [o.get("name", "").lower() for o in kind.findall("allowedOperation")]
        for kind in model.findall("locationType")
    }
    taken = set(points)
    for location in model.findall("location"):
        name, links = _name(location), location.findall("link")
        if not links or is_set(location.get("locked", ""), "locked"):
            imported.notes.append(f"left out the location {name!r}: no robot can get to it")
            continue
        allowed = operations.get(location.get("type"), ())
        charger = any("charg" in word and "discharg" not in word for word in allowed)
        imported.add_station(name, _point(links[0], "point", points), taken, charger=charger)
        imported.unused.update("a location's further link" for _ in links[1:])


def _name(element: Element) -> str:
    return checked_name(element.get("name", "").strip())


def _point(element: Element, key: str, points: dict[str, Place]) -> Place:
    name = element.get(key, "").strip()
    if name not in points:
        where = f"{element.tag} {element.get('name', '')!r}, {key}"
        raise InputError(f"{where}: {unknown_name('point', name, points)}")
    return points[name]


def _metres(element: Element, *keys: str, least: float = -MAX_MILLIMETRES) -> float:
    written = next((element.attrib[key] for key in keys if key in element.attrib), "")
    try:
        millimetres = float(written)
    except ValueError:
        millimetres = math.nan
    if not least <= millimetres <= MAX_MILLIMETRES:
        raise InputError(
            f"{element.tag} {element.get('name')!r}: {keys[0]} is {written[:40]!r}; write a "
            f"number of millimetres from {least:g} to {MAX_MILLIMETRES:g}"
        )
    return millimetres / 1000
