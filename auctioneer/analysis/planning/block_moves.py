"""Moves of whole blocks of missions, which insertion one at a time would seldom find."""

from math import inf

from auctioneer.analysis.planning.kernel import inlined
from auctioneer.analysis.planning.problem import Problem
from auctioneer.analysis.planning.workspace import Workspace, position_at, retime, uniform

LONGEST_BLOCK = 20
MOST_SHIFTS_DRAWN = 100


@inlined
def swap_tails(problem: Problem, space: Workspace, one: int, other: int, at: float) -> bool:
    """Two robots exchange all that they do from then on. False if either cannot."""
    routes, cut, other_cut = (
        space.routes,
        position_at(space, one, at),
        position_at(space, other, at),
    )
    tail, other_tail = routes[one, -1] - cut, routes[other, -1] - other_cut
    for offset in range(max(tail, other_tail)):
        own = routes[one, cut + offset] if offset < tail else 0
        if offset < other_tail:
            routes[one, cut + offset] = routes[other, other_cut + offset]
        if offset < tail:
            routes[other, other_cut + offset] = own
    routes[one, -1], routes[other, -1] = cut + other_tail, other_cut + tail
    space.touched[one] = space.touched[other] = True
    retime(problem, space, one)
    retime(problem, space, other)
    return bool(space.route_loss[one] + space.route_loss[other] < inf)


@inlined
def _trip_s(problem: Problem, space: Workspace, robot: int, before: int, after: int) -> float:
    """Between the missions at two positions, which may lie just off either end of the route."""
    routes = space.routes
    if after == routes[robot, -1]:
        return 0.0
    place = problem.destination[routes[robot, before]] if before >= 0 else problem.place[robot]
    return float(problem.trips_s[problem.pace[robot], place, problem.origin[routes[robot, after]]])


@inlined
def shift_string(problem: Problem, space: Workspace, robot: int) -> None:
    """Move a block of missions along its route: of a few at random, the one of least travel."""
    route, least_s, low, cut, high = space.routes[robot], inf, 0, 0, 0
    for _ in range(1 + int(uniform(space) ** 2 * MOST_SHIFTS_DRAWN)):
        one, other = int(uniform(space) * route[-1]), int(uniform(space) * route[-1])
        first, last = min(one, other), max(one, other)
        size = min(1 + int(uniform(space) ** 2 * LONGEST_BLOCK), last - first)
        middle = first + size if one < other else last + 1 - size
        added_s = 0.0 if size else inf
        for before, old, new in (
            (first - 1, first, middle),
            (middle - 1, middle, last + 1),
            (last, last + 1, first),
        ):
            added_s += _trip_s(problem, space, robot, before, new)
            added_s -= _trip_s(problem, space, robot, before, old)
        if added_s < least_s:
            least_s, low, cut, high = added_s, first, middle, last + 1
    # Three reversals exchange the two parts.
    for first, last in ((low, cut - 1), (cut, high - 1), (low, high - 1)):
        for step in range((last - first + 1) // 2):
            route[first + step], route[last - step] = route[last - step], route[first + step]
    space.touched[robot] = True
    retime(problem, space, robot)
