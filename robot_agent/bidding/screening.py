"""Where in a long plan each mission is likely to fit best, so that only that position is priced.

Pricing every position takes the square of the plan's length. This guess takes its length: it
leaves out batteries, and that a wait further on may absorb a delay.
"""

from collections.abc import Sequence

import numpy as np

from common.model.criteria import EFFORT_WEIGHT
from common.model.routing import Floats, Indices
from robot_agent.bidding.candidates import Insertions
from robot_agent.bidding.facts import DATES, DURATION, ENDS, ORIGIN, SOONEST_END, WEIGHTS
from robot_agent.bidding.pricing import Pricer
from robot_agent.bidding.timeline import Trips, end_times, trip_table

# What a delay costs the rest of a plan is worked out for these, and taken as straight between.
DELAYS_S = np.array([0.0, 150.0, 450.0, 1500.0])
# Takes those costs to the change of slope at each delay but the last.
BENDS = np.diff(np.diff(np.eye(4), axis=0) / np.diff(DELAYS_S)[:, None], axis=0, prepend=0.0)


def likely_insertions(pricer: Pricer, table: Floats, own: int, drops: Sequence[int]) -> Insertions:
    """As `candidates.insertions`, with one plan in each group. No mission may share the robot."""
    blank, slots = table.shape[1] - 1, np.arange(own + 1)[:, None]
    bases = slots + (slots >= np.array([own, *drops]))
    bases[bases >= own] = blank
    positions = _guesses(pricer, table, bases, own).argmin(axis=0)
    # To add nothing is to add a blank at the end.
    positions = np.concatenate([np.full((len(positions), 1), own), positions], axis=1).ravel()
    added = np.tile(np.append(blank, np.arange(own, blank)), bases.shape[1])
    kept = bases.repeat(1 + blank - own, axis=1)
    kept[1:] = np.where(slots[1:] > positions, kept[:-1], kept[1:])
    columns = np.arange(len(added))
    kept[positions, columns] = added
    return Insertions(kept, columns)


def _guesses(pricer: Pricer, table: Floats, bases: Indices, own: int) -> Floats:
    """By position, base and added mission."""
    origins, destinations = table[ORIGIN:].astype(np.intp)
    seconds = trip_table(pricer.vehicle.empty, origins, destinations)
    blank, added, facts = len(origins) - 1, table[:, own:-1], table.take(bases, axis=1)
    trips_s = Trips(origins, destinations, bases, None).pick(seconds)
    ends = end_times(trips_s + facts[DURATION], facts[SOONEST_END])
    previous = np.arange(-1, own)
    before, free_s = bases[previous], ends[previous]
    free_s[0] = 0.0

    there_s, onward_s = seconds[before, own:-1], seconds.T[bases, own:-1]
    end = np.maximum(there_s + added[DURATION] + free_s[..., None], added[SOONEST_END])
    delay_s = end + onward_s + (facts[DURATION] - ends)[..., None]
    guesses: Floats = _timing_costs(pricer, end, added[:, None, None]) + EFFORT_WEIGHT * (
        end + there_s + onward_s - trips_s[..., None]
    )
    delayed = ends + DELAYS_S[:, None, None]
    costs = _timing_costs(pricer, delayed, facts[:, None]) + EFFORT_WEIGHT * delayed * facts[ENDS]
    rest = np.add.accumulate(costs[:, ::-1], axis=1)[:, ::-1]
    bends = (BENDS @ rest.reshape(len(rest), -1)).reshape(-1, *ends.shape)
    for from_s, bend in zip(DELAYS_S, bends, strict=False):
        guesses += np.maximum(delay_s - from_s, 0.0) * bend[..., None]
    guesses[1:][before[1:] == blank] = np.inf
    return guesses


def _timing_costs(pricer: Pricer, ends: Floats, facts: Floats) -> Floats:
    late = pricer.counted(ends - facts[DATES])
    late *= facts[WEIGHTS]
    costs: Floats = np.add.reduce(late)
    return costs
