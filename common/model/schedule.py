"""The one evaluator: a robot's stops in, its timed and priced schedule out."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from common.model.budget import energy_penalty
from common.model.charging import ChargeStop, charge_stop
from common.model.mission import Mission
from common.model.stops import Stop
from common.model.timing import Schedule, Visit, time_stops
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle

# Rounding must not turn a charge that was just enough into one that is not.
ENERGY_TOLERANCE_WH = 1e-6


class Outset(Struct, frozen=True):
    """Where and when a robot will be free, and what it will have left."""

    place: str
    at: float
    charge_wh: float = inf
    allowance_wh: float = inf
    # For chargers that are full: when a place on each is expected to come free.
    chargers_free_at: Mapping[str, float] = {}
    # The work that it has done lately, which is its guess at the work to come.
    recent_wh: float = 0.0
    plugged: bool = False
    # The missions whose first stop is behind it, and whose last is not.
    aboard: tuple[Mission, ...] = ()

    @property
    def counts_energy(self) -> bool:
        return self.charge_wh < inf or self.allowance_wh < inf


class Energy(NamedTuple):
    work_wh: float
    # What the battery loses: the work with its margin, and standing by.
    drain_wh: float
    # The part of that before the first stop begins.
    approach_wh: float


def evaluate(
    vehicle: Vehicle, outset: Outset, stops: Sequence[Stop], *, charging: bool = True
) -> Schedule:
    """The vehicle must be fit for every mission that has yet to start.

    A robot charges only when it is empty, so each tour, from empty to empty, must fit its battery.
    """
    if not outset.counts_energy:
        return time_stops(vehicle, outset.place, outset.at, outset.aboard, stops)
    schedule = Schedule(charge_wh=outset.charge_wh)
    for tour in _tours(len(outset.aboard), stops):
        _add_tour(schedule, vehicle, outset, tour, charging=charging)
        if schedule.fault:
            break
        last = schedule.visits[-1]
        outset = replace(outset, place=last.stop.place, at=last.end, plugged=False, aboard=())
    schedule.energy_cost = energy_penalty(vehicle.rules, schedule.work_wh, outset.allowance_wh)
    return schedule


def _tours(aboard: int, stops: Sequence[Stop]) -> Iterator[Sequence[Stop]]:
    begin = 0
    for end, stop in enumerate(stops, 1):
        aboard += stop.is_first - stop.is_last
        if not aboard or end == len(stops):
            yield stops[begin:end]
            begin = end


def _add_tour(
    schedule: Schedule, vehicle: Vehicle, outset: Outset, tour: Sequence[Stop], *, charging: bool
) -> None:
    timed = time_stops(vehicle, outset.place, outset.at, outset.aboard, tour)
    if timed.fault:
        schedule.extend(timed)
        return
    energy = energy_of(vehicle, outset.at, timed.visits)
    needs_wh, floor_wh = energy.drain_wh - energy.approach_wh, vehicle.robot.reserve_wh
    if charging:
        # A robot that loses the tour at its first stop must reach a charger from there too.
        first_wh, last_wh = (vehicle.homing_wh(tour[n].place) * vehicle.caution for n in (0, -1))
        needs_wh, floor_wh = max(needs_wh + last_wh, first_wh), vehicle.floor_wh
    spare_wh = schedule.charge_wh - floor_wh
    short = energy.approach_wh + needs_wh > spare_wh + ENERGY_TOLERANCE_WH
    stop = None
    if charging and not outset.aboard and (short or outset.plugged):
        ample_wh = floor_wh + energy.approach_wh + needs_wh + vehicle.spare_wh
        wants = schedule.charge_wh < min(ample_wh, vehicle.robot.capacity_wh) - ENERGY_TOLERANCE_WH
        stop = _charge_before(schedule, vehicle, outset, tour[0], needs_wh, short=short or wants)
    starting = [each.mission for each in tour if each.is_first]
    if stop:
        timed = time_stops(vehicle, stop.place, stop.end, (), tour)
        timed.visits[0].charge_before = stop
        energy = energy_of(vehicle, stop.end, timed.visits)
        schedule.work_wh += vehicle.empty_wh(stop.trip_s)
        schedule.effort_s += stop.enough_at - outset.at
        schedule.charge_wh = stop.charge_wh
    elif short and starting:
        # What is on board already is delivered whatever the battery holds.
        needed_wh = energy.approach_wh + needs_wh
        why = f"needs {needed_wh:.0f} Wh, has {max(spare_wh, 0):.0f} Wh to spare"
        schedule.fault, schedule.culprit = f"not enough energy; {why}", starting[-1]
        return
    schedule.extend(timed)
    schedule.work_wh += energy.work_wh
    schedule.charge_wh -= energy.drain_wh


def _charge_before(
    schedule: Schedule,
    vehicle: Vehicle,
    outset: Outset,
    first: Stop,
    needs_wh: float,
    *,
    short: bool,
) -> ChargeStop | None:
    """It charges for a stock: as much as it has lately used.

    An urgent mission at the head of the plan waits only for what its tour needs.
    """
    stock_wh, charge_wh = 0.0, schedule.charge_wh
    if schedule.visits or not first.mission.is_urgent:
        lately_wh = outset.recent_wh + schedule.work_wh
        stock_wh = vehicle.floor_wh + min(lately_wh, vehicle.most_stock_wh)
    if not (short or charge_wh < stock_wh - ENERGY_TOLERANCE_WH):
        return None
    place, at, free = outset.place, outset.at, outset.chargers_free_at
    return charge_stop(vehicle, place, at, charge_wh, first, needs_wh, stock_wh, free)


def energy_of(vehicle: Vehicle, free_at: float, visits: Sequence[Visit]) -> Energy:
    """The robot stands by until it sets off, so it waits at a stop for its margin at most."""
    power, margin_s = vehicle.robot.power_w, vehicle.rules.auction.set_off_margin_s
    work_wh = standby_wh = approach_wh = 0.0
    for number, visit in enumerate(visits):
        stop, trip_s = visit.stop, visit.trip_s
        slack_s = max(visit.start - visit.confirm_s - free_at - trip_s, 0.0)
        waiting_s = min(slack_s, margin_s)
        trip_ws = vehicle.trip_w(stop, loaded=visit.loaded) * trip_s
        work_wh += (trip_ws + power.waiting * waiting_s) / SECONDS_PER_HOUR
        standby_wh += power.standby * (slack_s - waiting_s) / SECONDS_PER_HOUR
        if not number:
            approach_wh = work_wh * vehicle.caution + standby_wh
        work_wh += vehicle.stop_wh(stop) + power.waiting * visit.confirm_s / SECONDS_PER_HOUR
        free_at = visit.end
    return Energy(work_wh, work_wh * vehicle.caution + standby_wh, approach_wh)
