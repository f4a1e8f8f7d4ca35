"""The search's kernel: take out missions that are close in time, and put each back at its best."""

from math import inf, log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auctioneer.planning.kernel import compiled, energy_loss, inlined, visit
from auctioneer.planning.problem import Problem
from common.model.routing import Floats, Indices

END, LOSS, WORK, DRAIN = 0, 1, 2, 3
MOST_REMOVED = 24
LONGEST_STRING = 5
MOST_ROUTES_RUINED = 4
SWAP_CHANCE = 0.3
SHIFT_CHANCE = 0.97
LONGEST_BLOCK = 12
# Skipping a position now and then keeps a greedy choice from always being the same one.
BLINK_CHANCE = 0.02
# On a long route, a mission is tried at the end and this many positions around its own dates.
REACH = 64


class Workspace(NamedTuple):
    # By robot and position; the last column holds the route's length.
    routes: Indices
    accepted: Indices
    best: Indices
    # By robot, after each number of missions: END, LOSS, WORK and DRAIN so far.
    sums: Floats
    route_loss: Floats
    touched: NDArray[np.bool_]
    # By mission: its robot, or -1.
    owner: Indices
    # The missions that some robot is fit for.
    servable: Indices
    removed: Indices
    keys: Floats
    random: NDArray[np.uint64]
    # The least loss met so far, which is that of `best`.
    record: Floats
    effort_weight: float


@inlined
def _uniform(space: Workspace) -> float:
    """A linear congruential generator: the same seed gives the same search on any machine."""
    state = space.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    space.random[0] = state
    return float(((state >> np.uint64(11)) + 0.5) / 9007199254740992.0)


@compiled
def retime(problem: Problem, space: Workspace, robot: int) -> None:
    sums, place, length = space.sums, problem.place[robot], space.routes[robot, -1]
    sums[robot, 0, END] = problem.ready[robot]
    for position in range(length):
        mission = space.routes[robot, position]
        end, loss, work_wh, drain_wh, effort_s = visit(
            problem, robot, place, sums[robot, position, END], mission
        )
        if end == inf:
            space.route_loss[robot] = inf
            return
        after = position + 1
        sums[robot, after, END] = end
        sums[robot, after, LOSS] = (
            sums[robot, position, LOSS] + loss + space.effort_weight * effort_s
        )
        sums[robot, after, WORK] = sums[robot, position, WORK] + work_wh
        sums[robot, after, DRAIN] = sums[robot, position, DRAIN] + drain_wh
        space.owner[mission], place = robot, problem.destination[mission]
    energy = energy_loss(problem, robot, sums[robot, length, WORK], sums[robot, length, DRAIN])
    space.route_loss[robot] = sums[robot, length, LOSS] + energy if length else 0.0


@inlined
def _rise(
    problem: Problem, space: Workspace, robot: int, position: int, mission: int, limit: float
) -> float:
    """What the insertion adds. It gives up past `limit`, and stops once the delay is absorbed."""
    routes, sums, length = space.routes, space.sums, space.routes[robot, -1]
    place = problem.destination[routes[robot, position - 1]] if position else problem.place[robot]
    free_at, loss = sums[robot, position, END], sums[robot, position, LOSS]
    work_wh, drain_wh = sums[robot, position, WORK], sums[robot, position, DRAIN]
    while True:
        free_at, more_loss, more_work_wh, more_drain_wh, effort_s = visit(
            problem, robot, place, free_at, mission
        )
        loss += more_loss + space.effort_weight * effort_s
        work_wh += more_work_wh
        drain_wh += more_drain_wh
        if free_at == inf or loss - sums[robot, position, LOSS] >= limit:
            return inf
        # The next trip differs for as long as the last mission is the new one.
        absorbed = space.owner[mission] == robot and free_at == sums[robot, position, END]
        if position == length or absorbed:
            break
        place, mission = problem.destination[mission], routes[robot, position]
        position += 1
    loss += sums[robot, length, LOSS] - sums[robot, position, LOSS]
    work_wh += sums[robot, length, WORK] - sums[robot, position, WORK]
    drain_wh += sums[robot, length, DRAIN] - sums[robot, position, DRAIN]
    return float(loss + energy_loss(problem, robot, work_wh, drain_wh) - space.route_loss[robot])


@inlined
def _position_at(space: Workspace, robot: int, at: float) -> int:
    """How many of the robot's missions have ended by then."""
    low, high = 0, space.routes[robot, -1]
    while low < high:
        middle = (low + high) // 2
        if space.sums[robot, middle + 1, END] < at:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def insert(
    problem: Problem, space: Workspace, mission: int, reach: int, blink: float, limit: float
) -> float:
    """At its best place, unless that adds more than leaving it out, or than `limit`.

    Returns what the mission adds, placed or not.
    """
    routes, chosen, chosen_position = space.routes, -1, 0
    least = min(problem.left_out[mission], limit)
    for robot in range(len(routes)):
        if problem.duration_s[robot, mission] == inf:
            continue
        length = routes[robot, -1]
        near = _position_at(space, robot, problem.dates[mission, 2])
        # Any sooner, the robot would only wait for it while others fell late.
        first = max(_position_at(space, robot, problem.release[mission]) - 1, near - reach, 0)
        for turn in range(first - 1, min(length, near + reach)):
            position = length if turn < first else turn
            free_at = space.sums[robot, position, END]
            if visit(problem, robot, problem.origin[mission], free_at, mission)[1] >= least:
                if turn < first:
                    continue
                break
            rise = _rise(problem, space, robot, position, mission, least)
            if rise < least and _uniform(space) >= blink:
                least, chosen, chosen_position = rise, robot, position
    if chosen >= 0:
        for position in range(routes[chosen, -1], chosen_position, -1):
            routes[chosen, position] = routes[chosen, position - 1]
        routes[chosen, chosen_position] = mission
        routes[chosen, -1] += 1
        space.touched[chosen] = True
        retime(problem, space, chosen)
    return float(least if chosen >= 0 else problem.left_out[mission])


@inlined
def _swap_tails(problem: Problem, space: Workspace, one: int, other: int, at: float) -> bool:
    """Two robots exchange all that they do from then on. False if either cannot."""
    routes, cut, other_cut = (
        space.routes,
        _position_at(space, one, at),
        _position_at(space, other, at),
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
def _shift_string(problem: Problem, space: Workspace, robot: int) -> None:
    """Move some missions along their route as a block, which keeps the trips between them."""
    route = space.routes[robot]
    low, high = int(_uniform(space) * route[-1]), int(_uniform(space) * route[-1])
    low, high = min(low, high), max(low, high) + 1
    size = min(1 + int(_uniform(space) ** 2 * LONGEST_BLOCK), high - low)
    cut = low + size if _uniform(space) < 0.5 else high - size
    # Three reversals exchange the two parts.
    for first, last in ((low, cut - 1), (cut, high - 1), (low, high - 1)):
        for step in range((last - first + 1) // 2):
            route[first + step], route[last - step] = route[last - step], route[first + step]
    space.touched[robot] = True
    retime(problem, space, robot)


@inlined
def _ruin(problem: Problem, space: Workspace) -> int:
    """Fills `removed`, and returns how many; or -1 if a route is left with no way through."""
    routes, count = space.routes, 0
    for _ in range(MOST_ROUTES_RUINED):
        seed = space.servable[int(_uniform(space) * len(space.servable))]
        if space.owner[seed] == -1:
            space.removed[count], space.owner[seed] = seed, -2
            count += 1
    robot, at = space.owner[seed], problem.dates[seed, 2]
    for position in range(routes[robot, -1] if robot >= 0 else 0):
        if routes[robot, position] == seed:
            at = space.sums[robot, position + 1, END]
    partner = int(_uniform(space) * len(routes))
    if partner == robot and not count and _uniform(space) < SHIFT_CHANCE:
        _shift_string(problem, space, robot)
        return 0
    swaps = robot >= 0 and partner != robot and _uniform(space) < SWAP_CHANCE
    if swaps and not _swap_tails(problem, space, robot, partner, at):
        return -1
    for turn in range(1 + int(_uniform(space) * MOST_ROUTES_RUINED)):
        if turn or robot < 0:
            robot, partner = partner, int(_uniform(space) * len(routes))
        length = routes[robot, -1]
        size = min(length, 1 + int(_uniform(space) * LONGEST_STRING))
        anywhere = _uniform(space) < (0.8 if space.touched[robot] and not swaps else 0.1)
        around = int(_uniform(space) * length) if anywhere else _position_at(space, robot, at)
        first = max(0, min(around - int(_uniform(space) * size), length - size))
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
    rule = _uniform(space)
    for number in range(count):
        mission = space.removed[number]
        key = problem.dates[mission, 2] if rule < 0.25 else _uniform(space)
        space.keys[number] = -key * problem.weights[mission, 2] if rule > 0.75 else key
    for _ in range(count):
        first = 0
        for number in range(count):
            if space.keys[number] < space.keys[first]:
                first = number
        space.keys[first] = inf
        budget -= insert(problem, space, space.removed[first], np.intp(REACH), BLINK_CHANCE, budget)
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
        threshold = current - temperature * log(_uniform(space))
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
