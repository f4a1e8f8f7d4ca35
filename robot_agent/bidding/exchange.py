"""For trading: what dropping, adding, swapping and re-ordering missions would change."""

from collections.abc import Container, Sequence
from math import inf

import numpy as np

from common.model.criteria import EFFORT_WEIGHT, LEAST_GAIN
from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import Outset
from robot_agent.bidding import candidates
from robot_agent.bidding.candidates import Cargo
from robot_agent.bidding.parts import Part, boards
from robot_agent.bidding.pricing import Pricer
from robot_agent.bidding.screening import likely_insertions

# Bounds on re-ordering: the parts at the front that take part, how far one moves, and how often.
REORDERED = 40
REACH = 12
REORDER_STEPS = 6
# A quote tries this many parts between a mission's loading and its unloading. A bid tries more,
# so a mission that is traded costs no more than was quoted.
QUOTED_REACH = 6
# Likewise in a plan of more parts than this, it tries only the likeliest position.
SCREENED_ABOVE = 6


def exchange_changes(
    pricer: Pricer,
    outset: Outset,
    own: Sequence[Part],
    offered: tuple[Mission, ...],
    held: Container[str],
    time_cost: float = 0.0,
) -> tuple[tuple[int, ...], Floats]:
    """The `drops` and the matrix of `Quotes`. `held` names every mission that the robot has."""
    offers = pricer.offers(offered, outset.counts_energy)
    others = [offer for offer in offers.fit if offer.name not in held]
    if shares := offers.share or any(map(boards, own)):
        cargo = Cargo.of(pricer.vehicle, [*own, *[p for offer in others for p in offer.parts]])
    else:
        cargo = candidates.unshared(len(own) + len(others))
    droppable = {
        offers.numbers[part[0].mission.id]: owner
        for part, owner in zip(own, cargo.owners, strict=False)
        if part[0].is_first and part[0].mission.id in offers.numbers
    }
    changes = np.empty((1 + len(droppable), 1 + len(offered)))
    changes.fill(inf)
    table, dropped = pricer.table(outset, own, others), tuple(droppable.values())
    if len(own) > SCREENED_ABOVE and not shares:
        orders, begins = likely_insertions(pricer, table, len(own), dropped)
    else:
        added = tuple(range(len(cargo.shares) - len(others), len(cargo.shares)))
        orders, begins = candidates.insertions(cargo, len(own), dropped, added, QUOTED_REACH)
    values = _values(pricer, outset, table, orders, time_cost)
    # By rounding alone the plan itself may not be possible here; it then trades nothing.
    if (present := values[0]) < inf:
        least = np.minimum.reduceat(values, begins).reshape(len(changes), -1)
        changes[:, [0, *[offer.column for offer in others]]] = least - present
    return tuple(droppable), changes


def improved_order(
    pricer: Pricer, outset: Outset, own: Sequence[Part], time_cost: float = 0.0
) -> list[Part]:
    parts = list(own)
    if len({part[0].mission.id for part in parts}) < 2:
        return parts
    for _ in range(REORDER_STEPS):
        orders = _neighbours(Cargo.of(pricer.vehicle, parts))
        values = _values(pricer, outset, pricer.table(outset, parts), orders, time_cost)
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
    moved = candidates.insertions(cargo, count, pairs, pairs, QUOTED_REACH).orders[:count]
    # Those that end in a blank have dropped a mission and not put it back.
    return np.concatenate([orders[:, fits], moved[:, moved[-1] < count]], axis=1)


def _reorderings(count: int) -> Indices:
    if count <= REORDERED:
        return candidates.reorderings(count, REACH)
    front = candidates.reorderings(REORDERED, max(1, REACH * REORDERED // count))
    rest = np.arange(REORDERED, count)[:, None].repeat(front.shape[1], axis=1)
    return np.concatenate([front, rest])


def _values(
    pricer: Pricer, outset: Outset, table: Floats, orders: Indices, time_cost: float
) -> Floats:
    cost, effort_s = pricer.price(outset, table, orders, time_cost)
    return cost + EFFORT_WEIGHT * effort_s
