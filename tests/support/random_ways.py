"""Seeded shared ways, limited places and parking, added to a map of links."""

from msgspec.structs import replace

from common.model.layout import Layout, Link, Place


def with_ways(draw, layout):
    """One place at least stays open, so that robots have somewhere to step aside."""
    limited = draw.sample(layout.places, draw.randrange(len(layout.places)))
    parking = draw.sample(layout.places, draw.choice([0, 0, 1, 2]))
    places = [
        replace(
            place,
            capacity=draw.choice([1, 1, 2]) if place in limited else None,
            parking=place in parking,
        )
        for place in layout.places
    ]
    if parking and all(place.capacity or place.charger_capacity for place in places):
        places = [replace(place, parking=False) for place in places]
    by_name, links, shared = {place.name: place for place in places}, [], {}
    for number, link in enumerate(layout.links):
        way = draw.choice([None, "way-a", "way-a", "way-b"])
        if way:
            shared.setdefault(way, draw.choice([1, 1, 2]))
        if way and draw.random() < 0.5:
            start, end = by_name[link.start], by_name[link.end]
            middle = Place(f"in{number}", (start.x + end.x) / 2, (start.y + end.y) / 2, inside=way)
            places.append(middle)
            links += [
                replace(link, end=middle.name),
                Link(middle.name, link.end, one_way=link.one_way),
            ]
        else:
            links.append(replace(link, name=way))
    return Layout(tuple(places), tuple(links), shared=shared)


def draw_starts(draw, site_map, count):
    """Places with room for so many robots."""
    ways, starts = site_map.ways, []
    for _ in range(count):
        roomy = [
            name
            for name in site_map.index
            if ways.is_open(name) or starts.count(name) < ways.capacities.get(name, 0)
        ]
        starts.append(draw.choice(roomy))
    return starts
