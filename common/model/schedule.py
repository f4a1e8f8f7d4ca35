"""The one evaluator: a robot's sequence in, its timed and priced schedule out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from common.model.budget import energy_penalty
from common.model.charging import ChargeStop, charge_stop
from common.model.criteria import timing_cost
from common.model.mission import Mission
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Job, Vehicle

# Rounding must not turn a charge that was just enough into one that is not.
ENERGY_TOLERANCE_WH = 1e-6


class Outset(NamedTuple):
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


class Visit(NamedTuple):
    mission: Mission
    trip_s: float
    start: float
    end: float
    stop_before: ChargeStop | None


@dataclass(slots=True)
class Schedule:
    visits: list[Visit] = field(default_factory=list)
    timing_cost: float = 0.0
    energy_cost: float = 0.0
    work_wh: float = 0.0
    # What the battery holds at the end.
    charge_wh: float = inf
    # Robot time, plus each mission's time from release to end: the tie-break.
    effort_s: float = 0.0
    # Why the mission after the last visit cannot be done.
    fault: str | None = None

    @property
    def cost(self) -> float:
        return inf if self.fault else self.timing_cost + self.energy_cost


def evaluate(
    vehicle: Vehicle, outset: Outset, sequence: Sequence[Mission], *, charging: bool = True
) -> Schedule:
    """Every mission must be one for which the vehicle is fit.

    Where the battery runs short, the robot stops at a charger for a stock: as much as it has
    lately used. An urgent first mission waits only for what it needs itself.
    """
    schedule = Schedule()
    place, free_at, charge_wh = outset.place, outset.at, outset.charge_wh
    criterion = vehicle.rules.objective.criterion
    for position, mission in enumerate(sequence):
        job, stop = vehicle.job(mission), None
        trip_s = vehicle.empty.seconds(place, mission.origin)
        if trip_s == inf:
            schedule.fault = f"no path from {place} to {mission.origin}"
            break
        start, work_wh, drain_wh = _approach(vehicle, job, free_at, trip_s)
        homing_wh = job.homing_wh * vehicle.caution if charging else 0.0
        floor_wh = vehicle.floor_wh if charging else vehicle.robot.reserve_wh
        short = charge_wh - drain_wh - homing_wh < floor_wh - ENERGY_TOLERANCE_WH
        plugged = outset.plugged and not position
        if charging and (short or plugged):
            stock_wh = 0.0
            if position or not mission.is_urgent:
                stock_wh = floor_wh + min(
                    outset.recent_wh + schedule.work_wh, vehicle.most_stock_wh
                )
            if short or charge_wh < stock_wh - ENERGY_TOLERANCE_WH:
                free = outset.chargers_free_at
                stop = charge_stop(vehicle, place, free_at, charge_wh, job, stock_wh, free)
        if stop:
            schedule.work_wh += vehicle.empty_wh(stop.trip_s)
            schedule.effort_s += stop.enough_at - free_at
            trip_s = vehicle.empty.seconds(stop.place, mission.origin)
            start, work_wh, drain_wh = _approach(vehicle, job, stop.end, trip_s)
            charge_wh = stop.charge_wh
        elif short:
            schedule.fault = _lack_of_energy(drain_wh + homing_wh, charge_wh - floor_wh)
            break
        place, free_at = mission.destination, start + job.duration_s
        charge_wh -= drain_wh
        schedule.visits.append(Visit(mission, trip_s, start, free_at, stop))
        schedule.timing_cost += timing_cost(criterion, mission, start, free_at)
        schedule.work_wh += work_wh
        schedule.effort_s += trip_s + job.duration_s + free_at - job.release
    schedule.charge_wh = charge_wh
    schedule.energy_cost = energy_penalty(vehicle.rules, schedule.work_wh, outset.allowance_wh)
    return schedule


def _approach(
    vehicle: Vehicle, job: Job, free_at: float, trip_s: float
) -> tuple[float, float, float]:
    """The job's start, and the work and the battery's drain from `free_at` to its end.

    The robot stands by until it sets off, so it waits at the origin for its margin at most.
    """
    power = vehicle.robot.power_w
    slack_s = max(job.release - free_at - trip_s, 0.0)
    waiting_s = min(slack_s, vehicle.rules.auction.set_off_margin_s)
    work_wh = job.work_wh + (power.empty * trip_s + power.waiting * waiting_s) / SECONDS_PER_HOUR
    standby_wh = power.standby * (slack_s - waiting_s) / SECONDS_PER_HOUR
    return max(job.release, free_at + trip_s), work_wh, work_wh * vehicle.caution + standby_wh


def _lack_of_energy(needed_wh: float, spare_wh: float) -> str:
    return f"not enough energy; needs {needed_wh:.0f} Wh, has {max(spare_wh, 0):.0f} Wh to spare"
