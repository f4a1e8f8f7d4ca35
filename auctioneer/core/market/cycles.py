"""Finding transfers, swaps and chains that lower the total, from the robots' quotes.

Each mission is a node, and each robot has one more for "no mission". An arc from i to j is what
it costs j's robot to take i in place of j, so a cycle through different robots is an exchange,
and the sum of its arcs is the change in the fleet's cost.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from common.model.routing import Floats

# Every gainful cycle holds a negative arc; those through the most negative ones are tried.
ARCS_TRIED = 96


class Quote(Struct):
    drops: Sequence[int]
    changes: Floats


class Exchange(NamedTuple):
    gain: float
    # Each mission that moves, and the robot that takes it, by their numbers.
    moves: list[tuple[int, int]]


def best_exchanges(quotes: list[Quote], mission_count: int, least_gain: float) -> list[Exchange]:
    """The best first, no two of them touching the same robot."""
    arcs, robot_of = _arcs(quotes, mission_count)
    flat = np.flatnonzero(arcs < -least_gain / 3)
    flat = flat[np.argsort(arcs.ravel()[flat], kind="stable")[:ARCS_TRIED]]
    first, second = np.divmod(flat, len(arcs))
    # The cost of closing each arc's cycle by each third node; by `first` itself for a pair.
    closing = arcs[second] + arcs.T[first]
    closing[np.arange(len(flat)), first] = arcs[second, first]
    third = closing.argmin(axis=1)
    gains = -(arcs[first, second] + closing.min(axis=1))

    exchanges: list[Exchange] = []
    busy: set[int] = set()
    for found in np.argsort(-gains, kind="stable").tolist():
        if gains[found] <= least_gain:
            break
        cycle = list(dict.fromkeys(int(nodes[found]) for nodes in (first, second, third)))
        robots = [robot_of[node] for node in cycle]
        if busy.isdisjoint(robots):
            busy.update(robots)
            moves = zip(cycle, robots[1:] + robots[:1], strict=True)
            missions_moved = [move for move in moves if move[0] < mission_count]
            exchanges.append(Exchange(float(gains[found]), missions_moved))
    return exchanges


def _arcs(quotes: list[Quote], mission_count: int) -> tuple[Floats, list[int]]:
    nodes = [node for r, quote in enumerate(quotes) for node in (mission_count + r, *quote.drops)]
    owners = [robot for robot, quote in enumerate(quotes) for _ in range(len(quote.changes))]
    changes = np.concatenate([quote.changes for quote in quotes])
    size = mission_count + len(quotes)
    robot_of = np.full(size, -1)
    robot_of[nodes] = owners
    arcs = np.full((size, size), np.inf)
    arcs[:mission_count, nodes] = changes[:, 1:].T
    arcs[mission_count:, nodes] = changes[:, 0]
    arcs[robot_of[:, None] == robot_of] = np.inf
    arcs[robot_of < 0] = np.inf
    # Credit each arc with what its tail's robot saves. No cycle's sum changes, and an arc is
    # now negative only where a mission is better off with the other robot.
    dropping = np.zeros(size)
    dropping[nodes] = np.where(np.isfinite(changes[:, 0]), changes[:, 0], 0.0)
    return arcs + dropping[:, None] - dropping, robot_of.tolist()
