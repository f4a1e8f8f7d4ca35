"""A site file's [map], checked and made into a layout."""

import os
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from common.errors import unknown_name
from common.files.distance_entries import DistanceFile
from common.files.distances import Distances, read_distances
from common.files.names import Names
from common.files.problems import Problems
from common.files.toml_file import item_key
from common.model.layout import Capacity, Layout, Link, Place
from common.model.own_layout import OwnLayout
from common.model.units import MAX_AMOUNT, Name

MAX_PLACES = 100_000


class MapSection(Struct, frozen=True):
    places: tuple[Place, ...] = ()
    links: tuple[Link, ...] = ()
    distances: str | DistanceFile | None = None
    shared: dict[Name, Capacity] = {}
    vda5050: OwnLayout | None = None


def build_layout(
    section: MapSection, folder: Path, problems: Problems
) -> tuple[Layout, Distances | None]:
    _check_places(section, problems)
    _check_ways(section, problems)
    if section.distances is not None:
        if section.links:
            problems.add("map", "has both links and distances; keep one")
        if section.vda5050:
            problems.add("map.vda5050", "describes links, and the map has distances; remove it")
        problems.raise_any()
        return _with_distances(section.places, section.distances, folder, problems)
    if not section.places:
        problems.add("map", 'has no places; add places = [...], or distances = "FILE.csv"')
        problems.raise_any()
    places = {place.name: place for place in section.places}
    names = Names("place", places)
    links = tuple(
        _checked_link(link, item_key("map.links", number), places, names, problems)
        for number, link in enumerate(section.links, 1)
    )
    _check_own_layout(section.vda5050 or OwnLayout(), places, problems)
    return Layout(section.places, links, shared=section.shared, vda5050=section.vda5050), None


def _check_own_layout(own: OwnLayout, places: dict[str, Place], problems: Problems) -> None:
    named = {node.place for node in own.nodes}
    named |= {end for edge in own.edges for end in (edge.start, edge.end)}
    for name in sorted(named - places.keys()):
        problems.add("map.vda5050", f"{name!r} is not in map.places; rename or remove it here too")


def _check_places(section: MapSection, problems: Problems) -> None:
    if len(section.places) > MAX_PLACES:
        problems.add("map.places", f"has {len(section.places):,}; the limit is {MAX_PLACES:,}")
    straight = not section.links and section.distances is None and len(section.places) > 1
    first: dict[str, int] = {}
    for number, place in enumerate(section.places, 1):
        where = item_key("map.places", number, place.name)
        if first.setdefault(place.name, number) != number:
            problems.add(where, f"has the same name as entry {first[place.name]}; rename one")
        if (place.x is None) != (place.y is None):
            problems.add(where, "has only one of x and y; give both")
        elif straight and place.x is None:
            problems.add(where, "needs x and y, as the map has no links and no distances")
        if max(abs(place.x or 0), abs(place.y or 0)) > MAX_AMOUNT:
            problems.add(where, f"x and y must be within {MAX_AMOUNT:g} metres of 0")
        if place.charger_capacity is not None and not place.charger:
            problems.add(where, "has a charger_capacity; add charger = true, or remove it")


def _check_ways(section: MapSection, problems: Problems) -> None:
    named = {link.name for link in section.links if link.name}
    named |= {place.inside for place in section.places if place.inside and section.links}
    for way in section.shared:
        if way not in named:
            problems.add("map.shared", unknown_name("link", way, named))
    for number, place in enumerate(section.places, 1):
        where = item_key("map.places", number, place.name)
        if place.capacity and place.name in section.shared:
            problems.add(where, "has a capacity and the name of a shared way; rename one")
        if place.inside is None:
            continue
        if place.inside not in section.shared:
            problems.add(where, f"is inside {place.inside!r}; list that way in [map.shared]")
        for key in ("charger", "parking", "capacity"):
            if getattr(place, key):
                problems.add(where, f"is inside a way, where no robot rests; remove {key}")


def _checked_link(
    link: Link, where: str, places: dict[str, Place], names: Names, problems: Problems
) -> Link:
    start, end = names.get(link.start), names.get(link.end)
    if start is None or end is None:
        for key, name in (("from", link.start), ("to", link.end)):
            with problems.at(f"{where}.{key}"):
                names.find(name)
        return link
    if start == end:
        problems.add(where, f"goes from {start!r} to itself; correct one end")
    unplaced = [name for name in (start, end) if places[name].x is None]
    if link.length_m is None and unplaced:
        problems.add(where, f"needs length_m, as {unplaced[0]!r} has no x and y")
    return replace(link, start=start, end=end)


def _with_distances(
    listed: tuple[Place, ...], source: str | DistanceFile, folder: Path, problems: Problems
) -> tuple[Layout, Distances]:
    if isinstance(source, str):
        source = DistanceFile(file=source)
    # A path written on Windows must work elsewhere too.
    path = folder / source.file.replace("\\", "/")
    if not os.path.isfile(path):  # noqa: PTH113 - never raises
        problems.add("map.distances", f"no file {str(path)!r}; give a path from the site's folder")
        problems.raise_any()
    table = read_distances(path, source, [place.name for place in listed])
    places = (*listed, *(Place(name) for name in table.places[len(listed) :]))
    return Layout(places, distances=tuple(map(tuple, table.metres.tolist()))), table
