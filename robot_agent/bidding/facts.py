"""A part's numbers as one robot would do it, packed so that a call's table is quick to build."""

import struct
from itertools import pairwise

from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle
from robot_agent.bidding.parts import Part, boards

# Rows of the table. The dates are moved so that all compare with the part's end.
SOONEST_END, DATES, WEIGHTS = 0, slice(1, 5), slice(5, 9)
DURATION, ENDS, BOARDS, QUEUE = range(9, 13)
# Only a robot with a battery or a budget needs these.
IS_REAL, STARTS, WORK, LOADED_W, HOMING_BEFORE, HOMING_AFTER, IS_URGENT = range(13, 20)
# The numbers of the places where it begins and ends.
ORIGIN, DESTINATION = range(20, 22)
ROWS = DESTINATION + 1
PACKING = struct.Struct(f"{ROWS}d")
# Stands for a trip with no path, since infinities would turn into NaN.
NO_PATH_S = 1e15


def pack_blank(place: int) -> bytes:
    """It fills out a shorter plan, and stands for the outset as the start of the first trip."""
    return PACKING.pack(-1e13, *[0.0] * (ORIGIN - 1), place, place)


def pack_facts(vehicle: Vehicle, part: Part, *, with_energy: bool) -> bytes:
    first, last, mission = part[0], part[-1], part[0].mission
    times = [vehicle.stop_times(stop) for stop in part]
    duration_s, confirms_s = sum(map(sum, times)), sum([confirm_s for confirm_s, _ in times])
    trips_s = queue_s = 0.0
    for before, stop in pairwise(part):
        trip_s = vehicle.loaded.seconds(before.place, stop.place)
        trips_s += trip_s
        duration_s += trip_s
        if vehicle.meets_queues:
            queue_s += trip_s - vehicle.unhindered[True].seconds(before.place, stop.place)
    if vehicle.rules.objective.criterion == "step":
        r1, r2, r3, r4 = mission.rewards
        w1, w2, w3, w4 = -r2, -r1, -r4, -r3
    else:
        c1, c2, d1, d2 = mission.rates
        w1, w2, w3, w4 = c1 / 60, c2 / 60, d1 / 60, d2 / 60
    starts, ends, work_s = first.is_first, last.is_last, duration_s - times[0][0]
    return PACKING.pack(
        first.release + duration_s,
        *(mission.preferred_start + work_s, mission.latest_start + work_s),
        *(mission.due, mission.latest_end),
        *(w1 * starts, w2 * starts, w3 * ends, w4 * ends),
        *(duration_s, ends, boards(part), queue_s, 1.0, starts),
        *(_energy(vehicle, part, trips_s, confirms_s) if with_energy else (0.0, 0.0, 0.0, 0.0)),
        mission.is_urgent,
        *(vehicle.map.index[first.place], vehicle.map.index[last.place]),
    )


def _energy(
    vehicle: Vehicle, part: Part, trips_s: float, confirms_s: float
) -> tuple[float, float, float, float]:
    waiting_ws = vehicle.robot.power_w.waiting * confirms_s
    trips_ws = vehicle.job(part[0].mission).watts * trips_s
    return (
        sum(map(vehicle.stop_wh, part)) + (waiting_ws + trips_ws) / SECONDS_PER_HOUR,
        vehicle.trip_w(part[0], loaded=True),
        vehicle.homing_wh(part[0].place),
        vehicle.homing_wh(part[-1].place),
    )
