"""For trading: what dropping, adding, swapping and re-ordering missions would change."""

from collections.abc import Sequence
from math import inf

import numpy as np

from common.model.criteria import EFFORT_WEIGHT, LEAST_GAIN
from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import Outset
from robot_agent.bidding import candidates
from robot_agent.bidding.candidates import Cargo
from robot_agent.bidding.parts import Part
from robot_agent.bidding.pricing import Pricer

# Bounds on re-ordering: the parts at the front that take part, how far one moves, and how often.
REORDERED = 40
REACH = 12
REORDER_STEPS = 6
# A quote tries this many parts between a mission's loading and its unloading. A bid tries more,
# so a mission that is traded costs no more than was quoted.
QUOTED_REACH = 6


def exchange_changes(
    pricer: Pricer,
    outset: Outset,
    own: Sequence[Part],
    drops: Sequence[Mission],
    others: Sequence[Mission],
) -> Floats:
    """Row 0 drops nothing and column 0 adds nothing; the rest follow `drops` and `others`."""
    parts = [*own, *[part for mission in others for part in pricer.parts(mission)]]
    if not parts:
        return np.zeros((1, 1))
    cargo, rows = Cargo.of(pricer.vehicle, parts), 1 + len(drops)
    number_of = {part[0].mission.id: n for part, n in zip(own, cargo.owners, strict=False)}
    added = tuple(range(len(number_of), len(cargo.shares)))
    dropped = tuple([number_of[mission.id] for mission in drops])
    orders, groups = candidates.insertions(cargo, len(own), dropped, added, QUOTED_REACH)
    values = _values(pricer, outset, parts, orders)
    changes = np.full((rows, 1 + len(others)), inf)
    if values[0] == inf:
        # By rounding alone the plan itself is not possible here; it trades nothing.
        return changes
    changes[:, 0] = values[:rows]
    if others:
        begins = np.searchsorted(groups, np.arange(rows * len(others)))
        changes[:, 1:] = np.minimum.reduceat(values[rows:], begins).reshape(rows, -1)
    changes -= values[0]
    return changes


def improved_order(pricer: Pricer, outset: Outset, own: Sequence[Part]) -> list[Part]:
    parts = list(own)
    if len({part[0].mission.id for part in parts}) < 2:
        return parts
    for _ in range(REORDER_STEPS):
        orders = _neighbours(Cargo.of(pricer.vehicle, parts))
        values = _values(pricer, outset, parts, orders)
        best = values.argmin()
        if not values[best] < values[0] - LEAST_GAIN:
            break
        parts = [parts[number] for number in orders[:, best].tolist()]
    return parts


def _neighbours(cargo: Cargo) -> Indices:
    """The plan as it is comes first."""
    count = len(cargo.owners)
    orders = _reorderings(count)
    if not any(cargo.boards):
        return orders
    fits = candidates.fitting(cargo, orders)
    fits[0] = True
    front = zip(cargo.owners[:REORDERED], cargo.boards, strict=False)
    pairs = tuple([owner for owner, change in front if change > 0][:REACH])
    if not pairs:
        return orders[:, fits]
    moved = candidates.insertions(cargo, count, pairs, pairs, QUOTED_REACH).orders
    return np.concatenate([orders[:, fits], moved[:count, 1 + len(pairs) :]], axis=1)


def _reorderings(count: int) -> Indices:
    if count <= REORDERED:
        return candidates.reorderings(count, REACH)
    front = candidates.reorderings(REORDERED, max(1, REACH * REORDERED // count))
    rest = np.arange(REORDERED, count)[:, None].repeat(front.shape[1], axis=1)
    return np.concatenate([front, rest])


def _values(pricer: Pricer, outset: Outset, parts: Sequence[Part], orders: Indices) -> Floats:
    cost, effort_s = pricer.price(outset, parts, orders)
    return cost + EFFORT_WEIGHT * effort_s
