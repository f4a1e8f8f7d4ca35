"""Writing what a map says about sharing into the site's own keys."""

from collections import defaultdict
from dataclasses import replace as replace_fields

from msgspec.structs import replace

from auctioneer.inputs.maps.imported import ImportedMap
from common.model.layout import Link, Passage, Place


def with_shared_ways(imported: ImportedMap, lift_capacity: int) -> ImportedMap:
    notes = list(imported.notes)
    way_of = _way_of_passages(imported, notes)
    links = [_named(link, way_of, notes) for link in imported.links]
    ways_at: dict[str, list[str | None]] = defaultdict(list)
    for link in links:
        for end in (link.start, link.end):
            ways_at[end].append(way_of.get(Passage.between(link.start, link.end)))
    shared = {way: lift_capacity if way in imported.lifts else 1 for way in way_of.values()}

    def marked(place: Place) -> Place:
        own, around = imported.members.get(place.name), ways_at[place.name]
        if own in imported.lifts and own in shared and not place.charger:
            return replace(place, inside=own)
        parking = place.name in imported.parking
        if not (parking or place.charger or place.name in imported.stations):
            # Two robots that could each wait in the middle of one lane would meet there.
            way = own or (around[0] if len(around) > 1 and len(set(around)) == 1 else None)
            if way in shared:
                return replace(place, inside=way)
        limited = own is not None and own not in imported.lifts
        return replace(place, parking=parking, capacity=1 if limited else None)

    places = [marked(place) for place in imported.places]
    return replace_fields(imported, places=places, links=links, shared=shared, notes=notes)


def _way_of_passages(imported: ImportedMap, notes: list[str]) -> dict[Passage, str]:
    """A link has one name, so ways that overlap become one."""
    way_of: dict[Passage, str] = {}
    for way, passages in imported.ways.items():
        for other in sorted({way_of[passage] for passage in passages if passage in way_of}):
            notes.append(f"{other!r} overlaps {way!r}, so they are one shared way, {way!r}")
            way_of = {passage: way if old == other else old for passage, old in way_of.items()}
        way_of |= dict.fromkeys(sorted(passages), way)
    return way_of


def _named(link: Link, way_of: dict[Passage, str], notes: list[str]) -> Link:
    way = way_of.get(Passage.between(link.start, link.end))
    if way and link.name not in (None, way):
        note = f"the link {link.name!r} is part of the shared way {way!r}, and takes its name"
        notes.extend([] if note in notes else [note])
    return replace(link, name=way or link.name)
