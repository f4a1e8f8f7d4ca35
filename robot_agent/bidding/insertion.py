"""A bid: the least rise in the robot's cost over every pair of positions in its plan."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import Outset, evaluate
from common.model.timing import Schedule
from common.wire.plans import Answer, Bid, Decline
from robot_agent.bidding.candidates import Cargo, insertions
from robot_agent.bidding.parts import Part, flattened
from robot_agent.bidding.pricing import Pricer

# For so many plans of so many parts, the plain evaluator is quicker than setting up arrays.
PLAIN_PARTS = 5
# In a long plan the parts between loading and unloading are limited, to keep within these cells.
MOST_CELLS = 60_000
LEAST_REACH = 2
EQUAL_COST = 1e-7
EQUAL_EFFORT_S = 1e-4


class Placement(NamedTuple):
    answer: Answer
    # The plan with the mission in it.
    parts: Sequence[Part] = ()


def best_placements(
    pricer: Pricer, outset: Outset, own: Sequence[Part], missions: Sequence[Mission]
) -> list[Placement]:
    """The vehicle must be fit for every mission, and able to do its present plan.

    Of equal positions the last is taken, so that the older request goes first.
    """
    if not missions:
        return []
    vehicle = pricer.vehicle
    present = evaluate(vehicle, outset, flattened(own))
    parts = [*own, *(part for mission in missions for part in pricer.parts(mission))]
    if len(parts) == len(own) + 1 and not outset.aboard and len(own) < PLAIN_PARTS:
        plans = [[*own[:at], parts[-1], *own[at:]] for at in range(len(parts))]
        return [_best_of(pricer, outset, present, missions[0], plans)]
    cargo = Cargo.of(vehicle, parts)
    added = tuple(range(len(cargo.shares) - len(missions), len(cargo.shares)))
    reach = max(MOST_CELLS // (len(missions) * (len(own) + 1) ** 2), LEAST_REACH)
    orders, begins = insertions(cargo, len(own), (), added, reach)
    columns = [range(*ends) for ends in pairwise([*begins.tolist(), orders.shape[1]])]
    if orders[:, 1:].size > PLAIN_PARTS**2:
        columns = _best_columns(*pricer.price(outset, pricer.table(outset, parts), orders), begins)
    placements = []
    for mission, tried in zip(missions, columns[1:], strict=True):
        plans = [[parts[n] for n in orders[:, c].tolist() if n < len(parts)] for c in tried]
        placements.append(_best_of(pricer, outset, present, mission, plans))
    return placements


def _best_columns(cost: Floats, effort_s: Floats, begins: Indices) -> list[range]:
    """Each mission can go at the end of the plan, so none is without a column."""
    columns = np.arange(len(cost))
    groups = begins.searchsorted(columns, "right") - 1
    tied = cost <= np.minimum.reduceat(cost, begins)[groups] + EQUAL_COST
    tied_s = np.where(tied & (cost < inf), effort_s, inf)
    best = tied_s <= np.minimum.reduceat(tied_s, begins)[groups] + EQUAL_EFFORT_S
    return [range(n, n + 1) for n in np.maximum.reduceat(best * columns, begins).tolist()]


def _best_of(
    pricer: Pricer, outset: Outset, present: Schedule, mission: Mission, plans: list[list[Part]]
) -> Placement:
    best, best_plan, least = Schedule(fault="no position"), plans[0], inf
    for plan in plans:
        tried = evaluate(pricer.vehicle, outset, flattened(plan))
        cost = tried.cost
        is_tied = cost <= least + EQUAL_COST and tried.effort_s <= best.effort_s + EQUAL_EFFORT_S
        if best.fault or cost < least - EQUAL_COST or is_tied:
            best, best_plan, least = tried, plan, cost
    if best.fault:
        return Placement(Decline(best.fault))
    visits = [visit for visit in best.visits if visit.stop.mission.id == mission.id]
    bid = Bid(
        timing=best.timing_cost - present.timing_cost,
        energy=best.energy_cost - present.energy_cost,
        effort_s=best.effort_s - present.effort_s,
        start=visits[0].start,
        end=visits[-1].end,
        queue=best.queue_cost - present.queue_cost,
        queue_s=best.queue_s - present.queue_s,
    )
    return Placement(bid, best_plan)
