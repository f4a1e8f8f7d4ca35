"""The search's kernel: take out missions that are close in time, and put each back at its best."""

from math import inf, log

from auctioneer.analysis.planning.block_moves import shift_string, swap_tails
from auctioneer.analysis.planning.kernel import compiled, inlined
from auctioneer.analysis.planning.problem import Problem
from auctioneer.analysis.planning.workspace import (
    END,
    Workspace,
    insert,
    position_at,
    retime,
    uniform,
)
from common.model.routing import Indices

MOST_REMOVED = 24
LONGEST_STRING = 5
MOST_ROUTES_RUINED = 4
SWAP_CHANCE = 0.3
SHIFT_CHANCE = 0.97
# Skipping a position now and then keeps a greedy choice from always being the same one.
BLINK_CHANCE = 0.02
# On a long route, a mission is tried at the end and this many positions around its own dates.
REACH = 64


@inlined
def _ruin(problem: Problem, space: Workspace) -> int:
    """Fills `removed`, and returns how many; or -1 if a route is left with no way through."""
    routes, count = space.routes, 0
    for _ in range(MOST_ROUTES_RUINED):
        seed = space.servable[int(uniform(space) * len(space.servable))]
        if space.owner[seed] == -1:
            space.removed[count], space.owner[seed] = seed, -2
            count += 1
    robot, at = space.owner[seed], problem.dates[seed, 2]
    for position in range(routes[robot, -1] if robot >= 0 else 0):
        if routes[robot, position] == seed:
            at = space.sums[robot, position + 1, END]
    partner = int(uniform(space) * len(routes))
    if partner == robot and not count and uniform(space) < SHIFT_CHANCE:
        shift_string(problem, space, robot)
        return 0
    swaps = robot >= 0 and partner != robot and uniform(space) < SWAP_CHANCE
    if swaps and not swap_tails(problem, space, robot, partner, at):
        return -1
    for turn in range(1 + int(uniform(space) * MOST_ROUTES_RUINED)):
        if turn or robot < 0:
            robot, partner = partner, int(uniform(space) * len(routes))
        length = routes[robot, -1]
        size = min(length, 1 + int(uniform(space) * LONGEST_STRING))
        anywhere = uniform(space) < (0.8 if space.touched[robot] and not swaps else 0.1)
        around = int(uniform(space) * length) if anywhere else position_at(space, robot, at)
        first = max(0, min(around - int(uniform(space) * size), length - size))
        for position in range(first, length):
            if position < first + size:
                space.removed[count] = routes[robot, position]
                space.owner[routes[robot, position]] = -2
                count += 1
            else:
                routes[robot, position - size] = routes[robot, position]
        routes[robot, -1] -= size
        space.touched[robot] = True
        retime(problem, space, robot)
        if space.route_loss[robot] == inf:
            return -1
    return count


@inlined
def _recreate(problem: Problem, space: Workspace, count: int, budget: float) -> None:
    """In a random order, or the sooner or the weightier first. It gives up once over budget."""
    # As a constant it would have `insert` compiled a second time.
    rule, reach = uniform(space), min(REACH, len(space.owner))
    for number in range(count):
        mission = space.removed[number]
        key = problem.dates[mission, 2] if rule < 0.25 else uniform(space)
        space.keys[number] = -key * problem.weights[mission, 2] if rule > 0.75 else key
    for _ in range(count):
        first = 0
        for number in range(count):
            if space.keys[number] < space.keys[first]:
                first = number
        space.keys[first] = inf
        budget -= insert(problem, space, space.removed[first], reach, BLINK_CHANCE, budget)
        if budget < 0:
            return


@inlined
def _total(problem: Problem, space: Workspace) -> float:
    total = 0.0
    for robot in range(len(space.route_loss)):
        total += space.route_loss[robot]
    for number in range(len(space.servable)):
        mission = space.servable[number]
        if space.owner[mission] < 0:
            space.owner[mission] = -1
            total += problem.left_out[mission]
    return total


@inlined
def _copy_route(source: Indices, target: Indices, robot: int) -> None:
    target[robot, -1] = source[robot, -1]
    for position in range(source[robot, -1]):
        target[robot, position] = source[robot, position]


@inlined
def _undo(problem: Problem, space: Workspace) -> None:
    for number in range(len(space.removed)):
        mission = space.removed[number]
        if space.owner[mission] < 0 or space.touched[space.owner[mission]]:
            space.owner[mission] = -1
    for robot in range(len(space.routes)):
        if space.touched[robot]:
            _copy_route(space.accepted, space.routes, robot)
            retime(problem, space, robot)


@compiled
def anneal(problem: Problem, space: Workspace, iterations: int, temperature: float) -> None:
    """Worse plans are accepted too, the more readily the higher the temperature."""
    current = inf
    for iteration in range(iterations + 1):
        # The first pass only takes stock of the routes as they were handed in.
        count = _ruin(problem, space) if iteration else 0
        threshold = current - temperature * log(uniform(space))
        budget = threshold - _total(problem, space)
        for number in range(count):
            budget += problem.left_out[space.removed[number]]
        _recreate(problem, space, count, budget)
        total = _total(problem, space)
        accepted = total < threshold
        if not accepted:
            _undo(problem, space)
        for robot in range(len(space.routes)):
            if accepted and (space.touched[robot] or not iteration):
                _copy_route(space.routes, space.accepted, robot)
            if accepted and total < space.record[0] - 1e-9:
                _copy_route(space.routes, space.best, robot)
            space.touched[robot] = False
        if accepted:
            current = total
            space.record[0] = total if total < space.record[0] - 1e-9 else space.record[0]
