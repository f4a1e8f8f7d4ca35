"""Timing a stop at a charger, on the way to a mission."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from common.model.stops import Stop
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle

EQUAL_ARRIVAL_S = 1e-4
# Of chargers along one way the nearer wins, so that a robot does not leave the one that it is on.
TRIP_WEIGHT = 1e-3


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
    first: Stop,
    tour_wh: float,
    stock_wh: float,
    chargers_free_at: Mapping[str, float],
) -> ChargeStop | None:
    """The stop that brings the robot soonest to a tour, with `stock_wh` or what that needs."""
    robot, margin_s = vehicle.robot, vehicle.rules.auction.set_off_margin_s
    best, best_arrival = None, inf
    for charger, trip_s in reachable_chargers(vehicle, place, charge_wh):
        onward_s = vehicle.empty.seconds(charger, first.place)
        used_wh = vehicle.empty_wh(onward_s) + vehicle.margin_wh
        needed_wh = vehicle.floor_wh + used_wh * vehicle.caution + tour_wh
        if needed_wh > robot.capacity_wh:
            continue
        needed_wh = min(max(needed_wh + vehicle.spare_wh, stock_wh), robot.capacity_wh)
        start = max(free_at + trip_s, chargers_free_at.get(charger, -inf))
        queue_wh = robot.power_w.standby * (start - free_at - trip_s) / SECONDS_PER_HOUR
        left_wh = charge_wh - vehicle.empty_wh(trip_s) * vehicle.caution - queue_wh
        enough_at = start + max(needed_wh - left_wh, 0.0) / robot.charge_w * SECONDS_PER_HOUR
        arrival = enough_at + onward_s + TRIP_WEIGHT * trip_s
        if arrival < best_arrival - EQUAL_ARRIVAL_S:
            end = max(enough_at, first.release - onward_s - margin_s)
            gained_wh = robot.charge_w * (end - start) / SECONDS_PER_HOUR
            final_wh = min(max(left_wh + gained_wh, needed_wh), robot.capacity_wh)
            best = ChargeStop(charger, trip_s, start, enough_at, end, needed_wh, final_wh)
            best_arrival = arrival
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
