"""A bid: the least rise in the robot's cost over every position in its sequence."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from common.model.mission import Mission
from common.model.schedule import Outset, Schedule, evaluate
from common.model.vehicle import Vehicle
from common.wire.messages import Answer, Bid, Decline
from robot_agent.bidding import candidates
from robot_agent.bidding.pricing import Pricer, Prices

# Below this many mission-positions the plain evaluator is quicker than setting up arrays.
PLAIN_CELLS = 16
EQUAL_COST = 1e-7
EQUAL_EFFORT_S = 1e-4


class Placement(NamedTuple):
    answer: Answer
    position: int = 0


def best_placements(
    vehicle: Vehicle,
    pricer: Pricer,
    outset: Outset,
    sequence: Sequence[Mission],
    missions: Sequence[Mission],
) -> list[Placement]:
    """The vehicle must be fit for every mission, and able to do its present sequence."""
    if not missions:
        return []
    positions = len(sequence) + 1
    if len(missions) * positions**2 > PLAIN_CELLS:
        return placements_by_arrays(vehicle, pricer, outset, sequence, missions)
    present = evaluate(vehicle, outset, sequence)
    return [_best_of(vehicle, outset, sequence, present, m) for m in missions]


def placements_by_arrays(
    vehicle: Vehicle,
    pricer: Pricer,
    outset: Outset,
    sequence: Sequence[Mission],
    missions: Sequence[Mission],
) -> list[Placement]:
    own, count = len(sequence), len(missions)
    prices = pricer.price(outset, [*sequence, *missions], candidates.exchanges(own, (), count))
    cost = (prices.timing + prices.energy)[1:].reshape(count, own + 1)
    effort_s = prices.effort_s[1:].reshape(count, own + 1)
    least = cost.min(axis=1, keepdims=True)
    tied_s = np.where(cost <= least + EQUAL_COST, effort_s, inf)
    best = (tied_s <= tied_s.min(axis=1, keepdims=True) + EQUAL_EFFORT_S).argmax(axis=1)

    placements = []
    for number, (mission, position) in enumerate(zip(missions, best.tolist(), strict=True)):
        column = 1 + number * (own + 1) + position
        if least[number, 0] == inf:
            # Only the plain evaluator can say why. Last in the sequence, the fault is its own.
            fault = evaluate(vehicle, outset, [*sequence, mission]).fault
            placements.append(Placement(Decline(fault or "not enough energy")))
        else:
            end = outset.at + prices.ends.item(position, column)
            start = end - vehicle.job(mission).duration_s
            placements.append(Placement(Bid(*_rise(prices, column), start, end), position))
    return placements


def _rise(prices: Prices, column: int) -> tuple[float, float, float]:
    return (
        prices.timing.item(column) - prices.timing.item(0),
        prices.energy.item(column) - prices.energy.item(0),
        prices.effort_s.item(column) - prices.effort_s.item(0),
    )


def _best_of(
    vehicle: Vehicle,
    outset: Outset,
    sequence: Sequence[Mission],
    present: Schedule,
    mission: Mission,
) -> Placement:
    best, best_position = Schedule(fault="no position"), 0
    for position in range(len(sequence) + 1):
        tried = evaluate(vehicle, outset, [*sequence[:position], mission, *sequence[position:]])
        tied = tried.cost <= best.cost + EQUAL_COST
        if (
            best.fault
            or tried.cost < best.cost - EQUAL_COST
            or (tied and tried.effort_s < best.effort_s - EQUAL_EFFORT_S)
        ):
            best, best_position = tried, position
    if best.fault:
        return Placement(Decline(best.fault))
    visit = best.visits[best_position]
    bid = Bid(
        timing=best.timing_cost - present.timing_cost,
        energy=best.energy_cost - present.energy_cost,
        effort_s=best.effort_s - present.effort_s,
        start=visit.start,
        end=visit.end,
    )
    return Placement(bid, best_position)
