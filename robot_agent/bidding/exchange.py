"""For trading: what dropping, adding, swapping and re-ordering missions would change."""

from collections.abc import Sequence
from math import inf

import numpy as np

from common.model.criteria import EFFORT_WEIGHT, LEAST_GAIN
from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import Outset
from robot_agent.bidding import candidates
from robot_agent.bidding.pricing import Pricer, Prices

# Bounds on re-ordering: the missions at the front that take part, how far one moves, and how often.
REORDERED = 40
REACH = 12
REORDER_STEPS = 6


def exchange_changes(
    pricer: Pricer,
    outset: Outset,
    sequence: Sequence[Mission],
    drops: tuple[int, ...],
    others: Sequence[Mission],
) -> Floats:
    """Row 0 drops nothing and column 0 adds nothing; the rest follow `drops` and `others`."""
    rows, missions = 1 + len(drops), [*sequence, *others]
    if not missions:
        return np.zeros((1, 1))
    orders = candidates.exchanges(len(sequence), drops, len(others))
    values = _values(pricer.price(outset, missions, orders))
    added = values[rows:].reshape(rows, len(others), len(sequence) + 1)
    if values[0] == inf:
        # By rounding alone the sequence itself is not possible here; it trades nothing.
        return np.full((rows, 1 + len(others)), inf)
    changes = np.empty((rows, 1 + len(others)))
    changes[:, 0] = values[:rows]
    changes[:, 1:] = added.min(axis=2)
    changes -= values[0]
    return changes


def improved_order(pricer: Pricer, outset: Outset, sequence: Sequence[Mission]) -> list[Mission]:
    missions = list(sequence)
    if len(missions) < 2:
        return missions
    orders = _reorderings(len(missions))
    for _ in range(REORDER_STEPS):
        values = _values(pricer.price(outset, missions, orders))
        best = values.argmin()
        if not values[best] < values[0] - LEAST_GAIN:
            break
        missions = [missions[number] for number in orders[:, best].tolist()]
    return missions


def _reorderings(count: int) -> Indices:
    if count <= REORDERED:
        return candidates.reorderings(count, REACH)
    front = candidates.reorderings(REORDERED, max(1, REACH * REORDERED // count))
    rest = np.arange(REORDERED, count)[:, None].repeat(front.shape[1], axis=1)
    return np.concatenate([front, rest])


def _values(prices: Prices) -> Floats:
    return prices.timing + prices.energy + EFFORT_WEIGHT * prices.effort_s
