"""The evaluator of `common.model.schedule` as array operations, for many plans at once."""

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np

from common.model.criteria import STRICTLY_S
from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import Outset
from common.model.stops import stops_of
from common.model.vehicle import CACHED_JOBS, Vehicle
from robot_agent.bidding.battery import Drain
from robot_agent.bidding.facts import (
    BLANK,
    BOARDS,
    DATES,
    DURATION,
    ENDS,
    IS_REAL,
    NO_PATH_S,
    QUEUE,
    ROWS,
    SOONEST_END,
    WEIGHTS,
    pack_facts,
)
from robot_agent.bidding.parts import Part, parts_of
from robot_agent.bidding.timeline import Timeline, Trips, timeline


class Prices(NamedTuple):
    """One value for each candidate. `cost` is infinite where a path or the energy is lacking."""

    cost: Floats
    effort_s: Floats


class Pricer:
    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self._step = vehicle.rules.objective.criterion == "step"
        self._facts = lru_cache(CACHED_JOBS)(self._facts_of)
        self.parts = lru_cache(CACHED_JOBS)(self._parts_of)

    def _parts_of(self, mission: Mission) -> tuple[Part, ...]:
        return parts_of(self.vehicle, stops_of(mission))

    def _facts_of(self, part: Part, with_energy: bool) -> tuple[bytes, int, int]:
        index = self.vehicle.map.index
        facts = pack_facts(self.vehicle, part, with_energy=with_energy)
        return facts, index[part[0].place], index[part[-1].place]

    def price(self, outset: Outset, parts: Sequence[Part], candidates: Indices) -> Prices:
        """`candidates` numbers the parts as `robot_agent.bidding.candidates` describes."""
        vehicle, with_energy = self.vehicle, outset.counts_energy
        packed, origins, ends = zip(*[self._facts(p, with_energy) for p in parts], strict=True)
        table = np.frombuffer(b"".join((*packed, BLANK))).reshape(-1, ROWS).T.copy()
        table[: DATES.stop] -= outset.at
        shares = table[BOARDS].any()
        rows = ROWS if with_energy else IS_REAL if shares or vehicle.meets_queues else BOARDS
        facts = table[:rows].take(candidates, axis=1)
        aboard = None
        if shares:
            aboard = np.add.accumulate(facts[BOARDS]) - facts[BOARDS] + len(outset.aboard)
        trips = Trips(origins, (*ends, vehicle.map.index[outset.place]), candidates, aboard)
        trips_s = trips.seconds(vehicle.empty, vehicle.loaded)
        queue_s = trips_s - trips.seconds(*vehicle.unhindered) if vehicle.meets_queues else None
        if with_energy:
            drain = Drain(vehicle, outset, facts, trips, trips_s, queue_s)
            cost, effort_s = self._prices(facts, drain.timeline)
            excess_wh = np.maximum(drain.work_wh.sum(axis=0) - outset.allowance_wh, 0.0)
            cost += vehicle.rules.objective.energy_cost * excess_wh
            cost[drain.stranded] = inf
        else:
            cost, effort_s = self._prices(facts, timeline(facts, trips_s))
        if queue_s is not None:
            cost += vehicle.rules.objective.queue_cost / 60 * (queue_s + facts[QUEUE]).sum(axis=0)
        return Prices(cost, effort_s)

    def _prices(self, facts: Floats, times: Timeline) -> Prices:
        ends = times.busy + times.push
        late = np.subtract(ends, facts[DATES], out=facts[DATES])
        counted = late < -STRICTLY_S if self._step else np.maximum(late, 0.0, out=late)
        cost = np.einsum("dpc,dpc->c", counted, facts[WEIGHTS])
        cost[times.busy[-1] >= NO_PATH_S] = inf
        from_release = ends - facts[SOONEST_END] + facts[DURATION]
        return Prices(cost, times.busy[-1] + np.einsum("pc,pc->c", from_release, facts[ENDS]))
