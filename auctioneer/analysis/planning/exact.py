"""The proved optimum of a small batch, by dynamic programming over subsets.

First, for each robot, the least loss of every subset of the missions. A label is one way to have
done a subset and ended on a given mission; it is kept unless another is as good in every respect.
Then the best division of the missions among the robots.
"""

import time
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auctioneer.analysis.planning.kernel import compiled, energy_loss, inlined, visit
from auctioneer.analysis.planning.problem import (
    Problem,
    Routes,
    Solution,
    avoidable_left_out,
    horizon_s,
)
from common.model.routing import Floats, Indices

END, LOSS, WORK, DRAIN = 0, 1, 2, 3
LAST, PARENT = 0, 1
# About 1.6 GB, of which only the part that is used is ever taken.
MAX_LABELS = 40_000_000
SUBSETS_PER_SLICE = 1024


class Labels(NamedTuple):
    values: Floats
    links: NDArray[np.int32]
    # The labels of subset s are those from first[s] up to first[s + 1].
    first: Indices
    # By subset: the least loss, and the label that has it.
    least: Floats
    best: Indices
    # For WORK and DRAIN, the most that a second's head start can add later; -1 if it is no matter.
    idle_draws: Floats
    # No plan worth finding loses more.
    ceiling: float


@inlined
def _dominates(labels: Labels, one: int, other: int) -> bool:
    values = labels.values
    lead_s = values[other, END] - values[one, END]
    if lead_s < 0 or values[one, LOSS] > values[other, LOSS]:
        return False
    for column in range(WORK, DRAIN + 1):
        draw = labels.idle_draws[column - WORK]
        if draw >= 0 and values[one, column] + draw * lead_s > values[other, column] + 1e-9:
            return False
    return True


@inlined
def _keep(labels: Labels, rivals_from: int, new: int) -> int:
    """Weigh the label just written against its rivals. Returns where the next one goes."""
    for rival in range(rivals_from, new):
        if _dominates(labels, rival, new):
            return new
    kept = rivals_from
    for label in range(rivals_from, new + 1):
        if label == new or not _dominates(labels, new, label):
            for column in range(4):
                labels.values[kept, column] = labels.values[label, column]
            labels.links[kept, LAST] = labels.links[label, LAST]
            labels.links[kept, PARENT] = labels.links[label, PARENT]
            kept += 1
    return kept


@compiled
def _extend(problem: Problem, labels: Labels, robot: int, low: int, high: int) -> bool:
    """Label these subsets, from the smaller ones. False if there is no more room."""
    values, links = labels.values, labels.links
    for subset in range(low, high):
        new = labels.first[subset]
        for mission in range(len(problem.release)):
            if not subset >> mission & 1:
                continue
            before, rivals_from = subset ^ 1 << mission, new
            for parent in range(labels.first[before], labels.first[before + 1]):
                place = problem.destination[links[parent, LAST]] if before else problem.place[robot]
                end, loss, work_wh, drain_wh, _ = visit(
                    problem, robot, place, values[parent, END], mission
                )
                loss += values[parent, LOSS]
                work_wh += values[parent, WORK]
                drain_wh += values[parent, DRAIN]
                if (
                    end == inf
                    or loss + energy_loss(problem, robot, work_wh, drain_wh) > labels.ceiling
                ):
                    continue
                if new == len(values):
                    return False
                values[new, END], values[new, LOSS] = end, loss
                values[new, WORK], values[new, DRAIN] = work_wh, drain_wh
                links[new, LAST], links[new, PARENT] = mission, parent
                new = _keep(labels, rivals_from, new)
        labels.first[subset + 1] = new
        for label in range(labels.first[subset], new):
            energy = energy_loss(problem, robot, values[label, WORK], values[label, DRAIN])
            if values[label, LOSS] + energy < labels.least[subset]:
                labels.least[subset], labels.best[subset] = values[label, LOSS] + energy, label
    return True


@compiled
def _divide(
    others: Floats, own: Floats, together: Floats, share: Indices, low: int, high: int
) -> None:
    """For these subsets, the robot's best share, given the least loss of the rest."""
    for subset in range(low, high):
        part, least = subset, others[subset]
        while part:
            if own[part] + others[subset ^ part] < least:
                least, share[subset] = own[part] + others[subset ^ part], part
            part = (part - 1) & subset
        together[subset] = least


class _Unfinished(Exception):
    """The time or the memory ran out."""


def solve(problem: Problem, stop_at: float, known: Routes, known_loss: float) -> Solution:
    """The known plan prunes the labels, and stands unless a better one is proved."""
    ceiling = known_loss * (1 + 1e-12) + 1e-6
    try:
        shares, optimum = _best_shares(problem, ceiling, stop_at)
        if known_loss <= optimum + 1e-7:
            return Solution(known, optimum)
        routes = [
            _route(_label(problem, robot, ceiling, share + 1, stop_at), share)
            for robot, share in enumerate(shares)
        ]
    except _Unfinished:
        return Solution(known)
    return Solution(routes, optimum)


def _best_shares(problem: Problem, ceiling: float, stop_at: float) -> tuple[list[int], float]:
    robots, missions = problem.duration_s.shape
    subsets = np.arange(1 << missions)
    left_out = avoidable_left_out(problem)
    least = sum((subsets >> m & 1) * left_out[m] for m in range(missions)) + np.zeros(len(subsets))
    choices = []
    for robot in range(robots):
        own = _label(problem, robot, ceiling, len(subsets), stop_at).least
        others, least = least, np.empty(len(subsets))
        choices.append(np.zeros(len(subsets), np.intp))
        for low, high in _slices(0, len(subsets), stop_at):
            _divide(others, own, least, choices[-1], low, high)
    shares, rest = [], len(subsets) - 1
    for choice in reversed(choices):
        shares.append(int(choice[rest]))
        rest ^= shares[-1]
    return shares[::-1], float(least[-1])


def _label(problem: Problem, robot: int, ceiling: float, subsets: int, stop_at: float) -> Labels:
    labels = Labels(
        values=np.zeros((MAX_LABELS, 4)),
        links=np.zeros((MAX_LABELS, 2), np.int32),
        first=np.zeros(subsets + 1, np.intp),
        least=np.full(subsets, inf),
        best=np.zeros(subsets, np.intp),
        idle_draws=_idle_draws(problem, robot),
        ceiling=ceiling,
    )
    labels.values[0, END], labels.first[1], labels.least[0] = problem.ready[robot], 1, 0.0
    for low, high in _slices(1, subsets, stop_at):
        if not _extend(problem, labels, robot, low, high):
            raise _Unfinished
    return labels


def _idle_draws(problem: Problem, robot: int) -> Floats:
    _, waiting, standby = problem.draws[robot] * (1, problem.margin_s > 0, 1)
    most_wh = problem.work_wh[robot].sum() + problem.draws[robot].max() * horizon_s(problem)
    over_budget = problem.energy_cost > 0 and most_wh > problem.allowance_wh[robot]
    runs_flat = most_wh * problem.caution > problem.usable_wh[robot]
    drain = max(waiting * problem.caution, standby)
    return np.array([waiting if over_budget else -1.0, drain if runs_flat else -1.0])


def _slices(low: int, high: int, stop_at: float) -> Iterator[tuple[int, int]]:
    for start in range(low, high, SUBSETS_PER_SLICE):
        if time.monotonic() > stop_at:
            raise _Unfinished
        yield start, min(start + SUBSETS_PER_SLICE, high)


def _route(labels: Labels, subset: int) -> list[int]:
    route, label = [], labels.best[subset]
    while label:
        mission, label = labels.links[label]
        route.append(int(mission))
    return route[::-1]


def warm_up(problem: Problem) -> None:
    labels = _label(problem, 0, 0.0, 2, inf)
    _divide(labels.least, labels.least, labels.least, labels.best, 0, 0)
