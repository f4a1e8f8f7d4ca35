"""Timing a stop at a charger, on the way to a mission."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Job, Vehicle


class ChargeStop(NamedTuple):
    place: str
    trip_s: float
    start: float
    # When the battery holds `needed_wh`. The robot charges on until it must set off, at `end`.
    enough_at: float
    end: float
    needed_wh: float
    charge_wh: float


def charge_stop(
    vehicle: Vehicle,
    place: str,
    free_at: float,
    charge_wh: float,
    ahead: Sequence[Job],
    chargers_free_at: Mapping[str, float],
) -> ChargeStop | None:
    """The stop that brings the robot soonest to the first job, with charge for all that fit."""
    robot, first = vehicle.robot, ahead[0]
    margin_s = vehicle.rules.auction.set_off_margin_s
    best, best_arrival = None, inf
    for charger, trip_s in reachable_chargers(vehicle, place, charge_wh):
        onward_s = vehicle.empty.seconds(charger, first.mission.origin)
        needed_wh = _needed_wh(vehicle, onward_s, ahead)
        if needed_wh > robot.capacity_wh:
            continue
        start = max(free_at + trip_s, chargers_free_at.get(charger, -inf))
        queue_wh = robot.power_w.standby * (start - free_at - trip_s) / SECONDS_PER_HOUR
        left_wh = charge_wh - vehicle.empty_wh(trip_s) * vehicle.caution - queue_wh
        enough_at = start + max(needed_wh - left_wh, 0.0) / robot.charge_w * SECONDS_PER_HOUR
        if enough_at + onward_s < best_arrival:
            end = max(enough_at, first.release - onward_s - margin_s)
            gained_wh = robot.charge_w * (end - start) / SECONDS_PER_HOUR
            final_wh = min(max(left_wh + gained_wh, needed_wh), robot.capacity_wh)
            best = ChargeStop(charger, trip_s, start, enough_at, end, needed_wh, final_wh)
            best_arrival = enough_at + onward_s
    return best


def reachable_chargers(vehicle: Vehicle, place: str, charge_wh: float) -> list[tuple[str, float]]:
    """Chargers within the robot's range, with the trip to each. The nearest always counts."""
    trips = [(c.name, vehicle.empty.seconds(place, c.name)) for c in vehicle.chargers]
    nearest_s = min((trip_s for _, trip_s in trips), default=inf)
    spare_wh = charge_wh - vehicle.floor_wh
    return [
        (charger, trip_s)
        for charger, trip_s in trips
        if trip_s < inf
        and (trip_s == nearest_s or vehicle.empty_wh(trip_s) * vehicle.caution <= spare_wh)
    ]


def _needed_wh(vehicle: Vehicle, onward_s: float, ahead: Sequence[Job]) -> float:
    """The charge for the first job, and for as many more as one battery holds."""
    waiting_wh = (
        vehicle.robot.power_w.waiting * vehicle.rules.auction.set_off_margin_s / SECONDS_PER_HOUR
    )
    used_wh = vehicle.empty_wh(onward_s) + waiting_wh + ahead[0].work_wh
    needed_wh = vehicle.floor_wh + (used_wh + ahead[0].homing_wh) * vehicle.caution
    for before, job in pairwise(ahead):
        trip_s = vehicle.empty.seconds(before.mission.destination, job.mission.origin)
        used_wh += vehicle.empty_wh(trip_s) + waiting_wh + job.work_wh
        more_wh = vehicle.floor_wh + (used_wh + job.homing_wh) * vehicle.caution
        if more_wh > vehicle.robot.capacity_wh:
            break
        needed_wh = max(needed_wh, more_wh)
    return needed_wh
