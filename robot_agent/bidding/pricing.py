"""The evaluator of `common.model.schedule` as array operations, for many plans at once."""

from collections.abc import Sequence
from functools import lru_cache, partial
from math import inf
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from common.model.criteria import STRICTLY_S
from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import Outset
from common.model.stops import stops_of
from common.model.vehicle import CACHED_JOBS, Vehicle
from robot_agent.bidding.battery import Drain
from robot_agent.bidding.facts import (
    BOARDS,
    DATES,
    DURATION,
    ENDS,
    IS_REAL,
    NO_PATH_S,
    ORIGIN,
    QUEUE,
    ROWS,
    SOONEST_END,
    WEIGHTS,
    pack_blank,
    pack_facts,
)
from robot_agent.bidding.parts import Part, parts_of
from robot_agent.bidding.timeline import Trips, end_times


class Prices(NamedTuple):
    """One value for each candidate. `cost` is infinite where a path or the energy is lacking."""

    cost: Floats
    effort_s: Floats


class Offer(Struct, gc=False):
    """A mission that the robot is fit for, ready to be priced."""

    # In a quote's matrix.
    column: int
    name: str
    parts: tuple[Part, ...]
    facts: bytes


class Offers(Struct):
    fit: list[Offer]
    # The position of every mission in the call, by id.
    numbers: dict[str, int]
    # Whether any would share the robot.
    share: bool


class Pricer:
    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self._step = vehicle.rules.objective.criterion == "step"
        self._facts = [
            lru_cache(CACHED_JOBS)(partial(pack_facts, vehicle, with_energy=each))
            for each in (False, True)
        ]
        self._blank = lru_cache(CACHED_JOBS)(pack_blank)
        self._offer = lru_cache(CACHED_JOBS)(self._offer_of)
        self.parts = lru_cache(CACHED_JOBS)(self._parts_of)
        # A trade asks again about the same missions.
        self.offers = lru_cache(1)(self._offers_of)

    def _parts_of(self, mission: Mission) -> tuple[Part, ...]:
        return parts_of(self.vehicle, stops_of(mission))

    def _offer_of(
        self, mission: Mission, with_energy: bool
    ) -> tuple[str, tuple[Part, ...], bytes] | None:
        if self.vehicle.unfit_for(mission):
            return None
        parts = self.parts(mission)
        return mission.id, parts, b"".join(map(self._facts[with_energy], parts))

    def _offers_of(self, missions: tuple[Mission, ...], with_energy: bool) -> Offers:
        found = enumerate([self._offer(mission, with_energy) for mission in missions], 1)
        fit = [Offer(column, *offer) for column, offer in found if offer]
        numbers = {mission.id: number for number, mission in enumerate(missions)}
        return Offers(fit, numbers, any(len(offer.parts) > 1 for offer in fit))

    def table(self, outset: Outset, own: Sequence[Part], others: Sequence[Offer] = ()) -> Floats:
        """The facts, with a column for each part and one for the blank. The outset is time 0."""
        packed = [*map(self._facts[outset.counts_energy], own), *[each.facts for each in others]]
        packed.append(self._blank(self.vehicle.map.index[outset.place]))
        table = np.frombuffer(b"".join(packed)).reshape(-1, ROWS).T.copy()
        table[: DATES.stop] -= outset.at
        return table

    def price(
        self, outset: Outset, table: Floats, candidates: Indices, time_cost: float = 0.0
    ) -> Prices:
        """`candidates` numbers the parts as `robot_agent.bidding.candidates` describes."""
        vehicle, with_energy = self.vehicle, outset.counts_energy
        shares = np.count_nonzero(table[BOARDS])
        rows = ORIGIN if with_energy else IS_REAL if shares or vehicle.meets_queues else BOARDS
        facts = table[:rows].take(candidates, axis=1)
        aboard = None
        if shares:
            aboard = np.add.accumulate(facts[BOARDS]) - facts[BOARDS] + len(outset.aboard)
        places = table[ORIGIN:].astype(np.intp)
        trips = Trips(places[0], places[1], candidates, aboard)
        trips_s = trips.seconds(vehicle.empty, vehicle.loaded)
        queue_s = trips_s - trips.seconds(*vehicle.unhindered) if vehicle.meets_queues else None
        if with_energy:
            drain = Drain(vehicle, outset, facts, trips, trips_s, queue_s)
            busy_s = drain.busy_s
            cost, effort_s = self._prices(facts, busy_s, drain.ends)
            excess_wh = np.maximum(drain.work_wh.sum(axis=0) - outset.allowance_wh, 0.0)
            cost += vehicle.rules.objective.energy_cost * excess_wh
            cost[drain.stranded] = inf
        else:
            busy_s = trips_s + facts[DURATION]
            cost, effort_s = self._prices(facts, busy_s, end_times(busy_s, facts[SOONEST_END]))
        if time_cost:
            cost += time_cost / 60 * np.add.reduce(busy_s)
        if queue_s is not None:
            cost += vehicle.rules.objective.queue_cost / 60 * (queue_s + facts[QUEUE]).sum(axis=0)
        return Prices(cost, effort_s)

    def counted(self, late_s: Floats) -> Floats:
        """What the dates' weights multiply. It overwrites `late_s`."""
        if self._step:
            return np.less(late_s, -STRICTLY_S, out=late_s)
        return np.maximum(late_s, 0.0, out=late_s)

    def _prices(self, facts: Floats, busy_s: Floats, ends: Floats) -> Prices:
        """It works in place, since fresh arrays of this size cost more than the arithmetic."""
        since = np.subtract(ends, facts[: DATES.stop], out=facts[: DATES.stop])
        late, effort_s = since[DATES], since[SOONEST_END]
        cost = np.einsum("dpc,dpc->c", self.counted(late), facts[WEIGHTS])
        cost[ends[-1] >= NO_PATH_S] = inf
        effort_s += facts[DURATION]
        effort_s *= facts[ENDS]
        effort_s += busy_s
        return Prices(cost, np.add.reduce(effort_s))


_shared: WeakValueDictionary[tuple[object, ...], Pricer] = WeakValueDictionary()


def pricer_for(vehicle: Vehicle) -> Pricer:
    """Like robots in one process share what they have worked out. It takes no pinned offer."""
    robot = replace(vehicle.robot, id="", place="", charge_wh=None, ready_s=0.0)
    kind = robot, vehicle.map, vehicle.rules, vehicle.handling
    if (pricer := _shared.get(kind)) is None:
        pricer = _shared[kind] = Pricer(Vehicle(*kind))
    return pricer
