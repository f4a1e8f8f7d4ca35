"""Where robots could lock each other in, because none of them has anywhere to step aside."""

from collections import Counter
from collections.abc import Iterator

from auctioneer.inputs.maps.graph import Graph, reachable, reversed_graph
from common.model.site import Site


def lock_ins(site: Site, graph: Graph | None) -> Iterator[tuple[str, str]]:
    """Each place at fault, with its problem. With no graph, every place leads to every other."""
    ways, fleet = site.map.ways, len(site.robots) or 2
    limits = {name: ways.capacities[name] for name, kind in ways.kinds.items() if kind == "place"}
    for place, starting in Counter(robot.place for robot in site.robots.values()).items():
        if starting > limits.get(place, starting):
            yield place, f"holds {limits[place]}, but {starting} robots start there"
    if not limits or fleet < 2:
        return
    refuges = [place for place in site.map.index if ways.is_open(place)]
    if not refuges and ways.roomiest and limits[ways.roomiest[0]] >= fleet:
        refuges = list(ways.roomiest)
    safe = reachable(reversed_graph(graph), refuges) if graph else set(limits if refuges else ())
    for place in limits:
        if place not in safe:
            yield (
                place,
                "could lock robots in: no way leads from it to a place where any number can wait; "
                "add a parking place with no capacity",
            )
