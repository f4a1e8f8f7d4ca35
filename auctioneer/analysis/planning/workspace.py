"""The routes that the search works on: timing them, and inserting a mission at its best."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auctioneer.analysis.planning.kernel import compiled, energy_loss, inlined, visit
from auctioneer.analysis.planning.problem import Problem
from common.model.routing import Floats, Indices

END, LOSS, WORK, DRAIN = 0, 1, 2, 3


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
def uniform(space: Workspace) -> float:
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
def position_at(space: Workspace, robot: int, at: float) -> int:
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
        near = position_at(space, robot, problem.dates[mission, 2])
        # Any sooner, the robot would only wait for it while others fell late.
        first = max(position_at(space, robot, problem.release[mission]) - 1, near - reach, 0)
        for turn in range(first - 1, min(length, near + reach)):
            position = length if turn < first else turn
            free_at = space.sums[robot, position, END]
            if visit(problem, robot, problem.origin[mission], free_at, mission)[1] >= least:
                if turn < first:
                    continue
                break
            rise = _rise(problem, space, robot, position, mission, least)
            if rise < least and uniform(space) >= blink:
                least, chosen, chosen_position = rise, robot, position
    if chosen >= 0:
        for position in range(routes[chosen, -1], chosen_position, -1):
            routes[chosen, position] = routes[chosen, position - 1]
        routes[chosen, chosen_position] = mission
        routes[chosen, -1] += 1
        space.touched[chosen] = True
        retime(problem, space, chosen)
    return float(least if chosen >= 0 else problem.left_out[mission])
