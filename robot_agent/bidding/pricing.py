"""The evaluator of `common.model.schedule` as array operations, for many sequences at once."""

import struct
from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from common.model.criteria import STRICTLY_S
from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import ENERGY_TOLERANCE_WH, Outset
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import CACHED_JOBS, Vehicle

# A mission's facts. Its dates are moved by its duration, so that all compare with its end.
SOONEST_END, DATES, WEIGHTS = 0, slice(1, 5), slice(5, 9)
DURATION, IS_REAL, WORK, HOMING = 9, 10, 11, 12
FACTS = struct.Struct("13d")
BLANK = FACTS.pack(-1e13, *[0.0] * 12)
# Stands for a trip with no path, since infinities would turn into NaN.
NO_PATH_S = 1e15


class Prices(NamedTuple):
    """One value for each candidate. `timing` is infinite where there is no path."""

    timing: Floats
    energy: Floats
    effort_s: Floats
    # The battery would not last, so the prices, which hold no charging stop, are too low.
    short: NDArray[np.bool_] | None
    # For each position as well, in seconds after the outset.
    ends: Floats


class Pricer:
    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._step = vehicle.rules.objective.criterion == "step"
        self._facts = lru_cache(CACHED_JOBS)(self._facts_of)

    def _facts_of(self, mission: Mission) -> tuple[bytes, int, int]:
        job, index = self._vehicle.job(mission), self._vehicle.map.index
        r1, r2, r3, r4 = mission.rewards
        weights = (-r2, -r1, -r4, -r3) if self._step else [rate / 60 for rate in mission.rates]
        starts = (job.release, mission.preferred_start, mission.latest_start)
        facts = FACTS.pack(
            *(start + job.duration_s for start in starts),
            *(mission.due, mission.latest_end, *weights),
            *(job.duration_s, 1.0, job.work_wh, job.homing_wh),
        )
        return facts, index[mission.origin], index[mission.destination]

    def price(self, outset: Outset, missions: Sequence[Mission], candidates: Indices) -> Prices:
        """`candidates` numbers the missions as `robot_agent.bidding.candidates` describes."""
        packed, origins, destinations = zip(*map(self._facts, missions), strict=True)
        table = np.frombuffer(b"".join((*packed, BLANK))).reshape(-1, HOMING + 1).T.copy()
        table[: DATES.stop] -= outset.at
        uses_energy = outset.charge_wh < inf or outset.allowance_wh < inf
        facts = (table if uses_energy else table[:WORK]).take(candidates, axis=1)
        trips = self._trips(outset.place, origins, destinations, candidates)

        # With no waiting, each mission would end after `busy`. Waiting for a release pushes back
        # that mission and all the later ones, so the push is a running maximum.
        busy = np.add.accumulate(trips + facts[DURATION])
        push = np.maximum.accumulate(np.maximum(facts[SOONEST_END] - busy, 0.0))
        ends = busy + push
        late = np.subtract(ends, facts[DATES], out=facts[DATES])
        counted = late < -STRICTLY_S if self._step else np.maximum(late, 0.0, out=late)
        timing = np.einsum("dpc,dpc->c", counted, facts[WEIGHTS])
        timing[busy[-1] >= NO_PATH_S] = inf
        from_release = ends - facts[SOONEST_END] + facts[DURATION]
        effort_s = busy[-1] + np.einsum("pc,pc->c", from_release, facts[IS_REAL])
        if not uses_energy:
            return Prices(timing, np.zeros(len(timing)), effort_s, None, ends)
        energy, short = self._energy(outset, facts, trips, push)
        return Prices(timing, energy, effort_s, short, ends)

    def _trips(
        self, place: str, origins: Sequence[int], destinations: Sequence[int], candidates: Indices
    ) -> Floats:
        count, here = len(origins), self._vehicle.map.index[place]
        # The blank's row does for the outset: no trip from a blank leads to a mission.
        seconds = self._vehicle.empty.table((*destinations, here), np.array((*origins, here)))
        np.minimum(seconds, NO_PATH_S, out=seconds)
        seconds[:, count] = 0.0
        cells = candidates.copy()
        cells[0] += count * (count + 1)
        cells[1:] += candidates[:-1] * (count + 1)
        return seconds.take(cells)

    def _energy(
        self, outset: Outset, facts: Floats, trips: Floats, push: Floats
    ) -> tuple[Floats, NDArray[np.bool_] | None]:
        vehicle = self._vehicle
        power, rules = vehicle.robot.power_w, vehicle.rules
        slack = push.copy()
        slack[1:] -= push[:-1]
        waiting = np.minimum(slack, rules.auction.set_off_margin_s)
        work = facts[WORK] + (power.empty * trips + power.waiting * waiting) / SECONDS_PER_HOUR
        excess = np.maximum(work.sum(axis=0) - outset.allowance_wh, 0.0)
        penalty = rules.objective.energy_cost * excess
        if outset.charge_wh == inf:
            return penalty, None
        standby = power.standby * (slack - waiting) / SECONDS_PER_HOUR
        needed = np.add.accumulate(work * vehicle.caution + standby)
        needed += facts[HOMING] * vehicle.caution
        needed *= facts[IS_REAL]
        spare_wh = outset.charge_wh - vehicle.floor_wh + ENERGY_TOLERANCE_WH
        return penalty, needed.max(axis=0) > spare_wh
