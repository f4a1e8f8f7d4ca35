"""The evaluator of `common.model.schedule` as array operations, for many sequences at once."""

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np

from common.model.criteria import STRICTLY_S
from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import Outset
from common.model.vehicle import CACHED_JOBS, Vehicle
from robot_agent.bidding.battery import Drain
from robot_agent.bidding.facts import (
    BLANK,
    DATES,
    DURATION,
    IS_REAL,
    NO_PATH_S,
    ROWS,
    SOONEST_END,
    WEIGHTS,
    WORK,
    pack_facts,
)
from robot_agent.bidding.timeline import timeline


class Prices(NamedTuple):
    """One value for each candidate. `timing` is infinite where a path or the energy is lacking."""

    timing: Floats
    energy: Floats
    effort_s: Floats
    # For each position as well, in seconds after the outset.
    ends: Floats


class Pricer:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._step = vehicle.rules.objective.criterion == "step"
        self._facts = lru_cache(CACHED_JOBS)(self._facts_of)

    def _facts_of(self, mission: Mission) -> tuple[bytes, int, int]:
        job, index = self._vehicle.job(mission), self._vehicle.map.index
        return pack_facts(job, step=self._step), index[mission.origin], index[mission.destination]

    def price(self, outset: Outset, missions: Sequence[Mission], candidates: Indices) -> Prices:
        """`candidates` numbers the missions as `robot_agent.bidding.candidates` describes."""
        vehicle = self._vehicle
        packed, origins, destinations = zip(*map(self._facts, missions), strict=True)
        table = np.frombuffer(b"".join((*packed, BLANK))).reshape(-1, ROWS).T.copy()
        table[: DATES.stop] -= outset.at
        uses_energy = outset.charge_wh < inf or outset.allowance_wh < inf
        facts = (table if uses_energy else table[:WORK]).take(candidates, axis=1)
        ends = (*destinations, vehicle.map.index[outset.place])
        trips_s = self._trips(origins, ends, candidates)
        if not uses_energy:
            return self._prices(facts, *timeline(facts, trips_s), np.zeros(trips_s.shape[1]))
        drain = Drain(vehicle, outset, facts, trips_s, candidates, (origins, ends))
        excess_wh = np.maximum(drain.work_wh.sum(axis=0) - outset.allowance_wh, 0.0)
        prices = self._prices(
            facts, *drain.timeline, vehicle.rules.objective.energy_cost * excess_wh
        )
        prices.timing[drain.stranded] = inf
        return prices

    def _prices(self, facts: Floats, busy: Floats, push: Floats, energy: Floats) -> Prices:
        ends = busy + push
        late = np.subtract(ends, facts[DATES], out=facts[DATES])
        counted = late < -STRICTLY_S if self._step else np.maximum(late, 0.0, out=late)
        timing = np.einsum("dpc,dpc->c", counted, facts[WEIGHTS])
        timing[busy[-1] >= NO_PATH_S] = inf
        from_release = ends - facts[SOONEST_END] + facts[DURATION]
        effort_s = busy[-1] + np.einsum("pc,pc->c", from_release, facts[IS_REAL])
        return Prices(timing, energy, effort_s, ends)

    def _trips(self, origins: Sequence[int], ends: Sequence[int], candidates: Indices) -> Floats:
        count = len(origins)
        # The blank's row does for the outset: no trip from a blank leads to a mission.
        seconds = self._vehicle.empty.table(ends, np.array((*origins, ends[-1])))
        np.minimum(seconds, NO_PATH_S, out=seconds)
        seconds[:, count] = 0.0
        cells = candidates.copy()
        cells[0] += count * (count + 1)
        cells[1:] += candidates[:-1] * (count + 1)
        return seconds.take(cells)
