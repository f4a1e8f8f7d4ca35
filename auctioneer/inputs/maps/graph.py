"""Who can get where in a directed graph, in time that grows only with its size."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

Graph = Mapping[str, Sequence[str]]


def reachable(graph: Graph, starts: Sequence[str]) -> set[str]:
    found, frontier = set(starts), list(starts)
    while frontier:
        for neighbour in graph.get(frontier.pop(), ()):
            if neighbour not in found:
                found.add(neighbour)
                frontier.append(neighbour)
    return found


def reversed_graph(graph: Graph) -> Graph:
    backward = defaultdict(list)
    for place, neighbours in graph.items():
        for neighbour in neighbours:
            backward[neighbour].append(place)
    return backward


def strong_components(graph: Graph, starts: Iterable[str]) -> list[list[str]]:
    """The groups of places that all reach each other, among those reached from `starts`.

    Kosaraju's algorithm, with no recursion: a corridor can be thousands of places long.
    """
    finished = _finishing_order(graph, starts)
    backward, unassigned = reversed_graph(graph), set(finished)
    components = []
    for root in reversed(finished):
        if root in unassigned:
            unassigned.remove(root)
            component = [root]
            for place in component:
                for neighbour in backward.get(place, ()):
                    if neighbour in unassigned:
                        unassigned.remove(neighbour)
                        component.append(neighbour)
            components.append(component)
    return components


def _finishing_order(graph: Graph, starts: Iterable[str]) -> list[str]:
    seen: set[str] = set()
    finished = []
    trail = [("", iter(starts))]
    while trail:
        place, untried = trail[-1]
        neighbour = next((each for each in untried if each not in seen), None)
        if neighbour is None:
            trail.pop()
            finished.append(place)
        else:
            seen.add(neighbour)
            trail.append((neighbour, iter(graph.get(neighbour, ()))))
    return finished[:-1]
