"""The work that many plans would take, with the charging stops that each needs."""

from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from common.model.charging import EQUAL_ARRIVAL_S, TRIP_WEIGHT
from common.model.routing import Floats, Indices
from common.model.schedule import ENERGY_TOLERANCE_WH, Outset
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle
from robot_agent.bidding.facts import (
    BOARDS,
    DURATION,
    HOMING_AFTER,
    HOMING_BEFORE,
    IS_REAL,
    IS_URGENT,
    LOADED_W,
    NO_PATH_S,
    SOONEST_END,
    STARTS,
    WORK,
)
from robot_agent.bidding.timeline import Trips, end_times


class Drain:
    """Each pass gives every plan that runs short a stop, before the first tour that does.

    It corrects `trips_s` and `queue_s` for the trips that then begin at a charger.
    """

    def __init__(
        self,
        vehicle: Vehicle,
        outset: Outset,
        facts: Floats,
        trips: Trips,
        trips_s: Floats,
        queue_s: Floats | None,
    ) -> None:
        self._vehicle, self._outset, self._facts = vehicle, outset, facts
        self._trips, self._trips_s, self._queue_s = trips, trips_s, queue_s
        self._empty_wh_per_s = vehicle.robot.power_w.empty / SECONDS_PER_HOUR
        # Before each part: the time up to having enough, the trip's work and the net charge.
        self._stop_s, self._detour_wh, self._gained_wh = np.zeros((3, *trips_s.shape))
        self._unstopped = facts[IS_REAL] > 0
        self._find_tours(trips.aboard)
        self.stranded = np.zeros(trips_s.shape[1], dtype=np.bool_)
        while True:
            self.busy_s = self._stop_s + trips_s + facts[DURATION]
            self.ends = end_times(self.busy_s, facts[SOONEST_END])
            self.work_wh, drain_wh = self._needs()
            if outset.charge_wh == inf or not self._add_stops(drain_wh):
                break

    def _find_tours(self, aboard: Floats | None) -> None:
        self._opens, self._last = self._unstopped.copy(), None
        self._trip_wh_per_s: Floats | float = self._empty_wh_per_s
        if aboard is None:
            return
        facts, positions = self._facts, np.arange(len(aboard))[:, None]
        loaded_wh_per_s = facts[LOADED_W] / SECONDS_PER_HOUR
        self._trip_wh_per_s = np.where(aboard > 0, loaded_wh_per_s, self._empty_wh_per_s)
        closes = np.where(aboard + facts[BOARDS] > 0, len(aboard) - 1, positions)
        self._last = np.minimum.accumulate(closes[::-1])[::-1]
        self._opens &= aboard == 0
        # A tour under way is checked only if it is to take on more.
        self._opens[0] |= self._at_tour_end(np.add.accumulate(facts[STARTS]))[0] > 0

    def _at_tour_end(self, values: Floats) -> Floats:
        return values if self._last is None else np.take_along_axis(values, self._last, axis=0)

    def _needs(self) -> tuple[Floats, Floats]:
        vehicle = self._vehicle
        power, margin_s = vehicle.robot.power_w, vehicle.rules.auction.set_off_margin_s
        idle_s = self._facts[SOONEST_END] - self.busy_s
        idle_s[1:] -= self.ends[:-1]
        np.maximum(idle_s, 0.0, out=idle_s)
        work_wh = self._facts[WORK] + self._trip_wh_per_s * self._trips_s
        if margin_s:
            waiting_s = np.minimum(idle_s, margin_s)
            work_wh += power.waiting / SECONDS_PER_HOUR * waiting_s
            idle_s -= waiting_s
        standby_wh = power.standby / SECONDS_PER_HOUR * idle_s * self._unstopped
        return work_wh + self._detour_wh, work_wh * vehicle.caution + standby_wh

    def _add_stops(self, drain_wh: Floats) -> bool:
        vehicle, outset, facts = self._vehicle, self._outset, self._facts
        left_wh = outset.charge_wh + np.add.accumulate(self._gained_wh - drain_wh)
        arrived_wh = left_wh + facts[WORK] * vehicle.caution
        home_wh = self._at_tour_end(left_wh - facts[HOMING_AFTER] * vehicle.caution)
        tour_wh = np.maximum(arrived_wh - home_wh, facts[HOMING_BEFORE] * vehicle.caution)
        short = arrived_wh - tour_wh < vehicle.floor_wh - ENERGY_TOLERANCE_WH
        stock_wh = vehicle.floor_wh + min(outset.recent_wh, vehicle.most_stock_wh)
        wishes = outset.plugged and outset.charge_wh < stock_wh - ENERGY_TOLERANCE_WH
        if wishes and not outset.aboard:
            short[0] |= facts[IS_URGENT, 0] == 0
        is_full = outset.charge_wh >= vehicle.robot.capacity_wh - ENERGY_TOLERANCE_WH
        if outset.plugged and not (outset.aboard or is_full):
            ample_wh = vehicle.floor_wh + vehicle.spare_wh - ENERGY_TOLERANCE_WH
            short[0] |= arrived_wh[0] - tour_wh[0] < ample_wh
        short &= self._opens & self._unstopped
        if outset.aboard:
            self.stranded |= short[0]
        columns = np.flatnonzero(short.any(axis=0) & ~self.stranded)
        if not (len(columns) and vehicle.chargers):
            self.stranded[columns] = True
            return False
        at = short[:, columns].argmax(axis=0), columns
        self._stop(at, left_wh[at] + drain_wh[at], tour_wh[at])
        return True

    @cached_property
    def _chargers(self) -> Indices:
        return np.array([self._vehicle.map.index[each.name] for each in self._vehicle.chargers])

    @cached_property
    def _charger_trips(self) -> tuple[Floats, Floats, Floats]:
        """By charger and part: the trip after it and that before it. And when each is free."""
        vehicle, outset = self._vehicle, self._outset
        origins, ends = self._trips.origins[:-1], self._trips.ends
        free_at = [outset.chargers_free_at.get(charger.name, -inf) for charger in vehicle.chargers]
        return (
            np.minimum(vehicle.empty.table(ends, self._chargers).T, NO_PATH_S),
            np.minimum(vehicle.empty.table(self._chargers, origins), NO_PATH_S),
            np.array(free_at)[:, None] - outset.at,
        )

    def _stop(self, at: tuple[Indices, Indices], charge_wh: Floats, tour_wh: Floats) -> None:
        """`common.model.charging.charge_stop`, with a row for each charger."""
        vehicle, robot, (positions, columns) = self._vehicle, self._vehicle.robot, at
        facts, first = self._facts[:, positions, columns], positions == 0
        before = positions - 1, columns
        free_s = np.where(first, 0.0, self.ends[before])
        after_s, before_s, free_from_s = self._charger_trips
        trip_s = after_s[:, np.where(first, -1, self._trips.orders[before])]
        onward_s = before_s[:, self._trips.orders[at]]

        used_wh = (self._empty_wh_per_s * onward_s + vehicle.margin_wh) * vehicle.caution + tour_wh
        fits = vehicle.floor_wh + used_wh <= robot.capacity_wh
        wanted_wh = np.maximum(used_wh + vehicle.spare_wh, self._stock(at, first))
        needed_wh = np.minimum(vehicle.floor_wh + wanted_wh, robot.capacity_wh)
        start_s = np.maximum(free_s + trip_s, free_from_s)
        reached_wh = charge_wh - self._empty_wh_per_s * vehicle.caution * trip_s
        queue_wh = robot.power_w.standby / SECONDS_PER_HOUR * (start_s - free_s - trip_s)
        left_wh, rate = reached_wh - queue_wh, robot.charge_w / SECONDS_PER_HOUR
        enough_s = start_s + np.maximum(needed_wh - left_wh, 0.0) / rate
        in_range = (trip_s == trip_s.min(axis=0)) | (reached_wh >= vehicle.floor_wh)
        arrival_s = np.where(in_range & fits, enough_s + onward_s, inf)
        arrival_s += TRIP_WEIGHT * trip_s
        soonest_s = arrival_s.min(axis=0)
        best = (arrival_s <= soonest_s + EQUAL_ARRIVAL_S).argmax(axis=0), np.arange(len(columns))

        release_s = facts[SOONEST_END] - facts[DURATION] - vehicle.rules.auction.set_off_margin_s
        end_s = np.maximum(enough_s, release_s - onward_s)
        final_wh = np.maximum(left_wh + rate * (end_s - start_s), needed_wh)[best]
        self.stranded[columns] = (soonest_s >= NO_PATH_S) | (self._trips_s[at] >= NO_PATH_S)
        self._unstopped[at] = False
        self._stop_s[at] = enough_s[best] - free_s
        self._trips_s[at] = onward_s[best]
        if self._queue_s is not None:
            unhindered_s = vehicle.unhindered[False].table(self._chargers, self._trips.origins)
            unhindered_s = np.minimum(unhindered_s, NO_PATH_S)[best[0], self._trips.orders[at]]
            self._queue_s[at] = onward_s[best] - unhindered_s
        self._detour_wh[at] = self._empty_wh_per_s * trip_s[best]
        self._gained_wh[at] = np.minimum(final_wh, robot.capacity_wh) - charge_wh

    def _stock(self, at: tuple[Indices, Indices], first: NDArray[np.bool_]) -> Floats:
        done_wh = np.add.accumulate(self.work_wh)[at] - self.work_wh[at]
        stock_wh = np.minimum(self._outset.recent_wh + done_wh, self._vehicle.most_stock_wh)
        return np.where(first & (self._facts[IS_URGENT][at] > 0), 0.0, stock_wh)
