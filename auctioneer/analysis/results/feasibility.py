"""The ways in which a written schedule can break the model."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from auctioneer.analysis.results.figures import Served, served
from auctioneer.analysis.results.run import Outcome
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle

# Written times are rounded.
SLACK_S = 0.01
SLACK_WH = 0.01


class Leg(NamedTuple):
    """A mission, and where and when its robot came free for it."""

    done: Served
    before: Served | None
    place: str
    free_at: float
    trip_s: float


def faults_of_order(outcomes: Sequence[Outcome]) -> Iterator[str]:
    done = served(outcomes)
    ends = {one.mission.id: one.end for one in done}
    for mission, _, start, _ in done:
        if (early_s := mission.release - start) > SLACK_S:
            limit = "request" if mission.requested > mission.earliest_start else "earliest start"
            yield f"{mission.id}: starts {_seconds(early_s)} before its {limit}"
        if mission.after and ends.get(mission.after, inf) - start > SLACK_S:
            yield f"{mission.id}: starts before {mission.after}, which it must follow, has ended"


def faults_of_robot(vehicle: Vehicle, legs: Sequence[Leg]) -> Iterator[str]:
    for leg in legs:
        for fault in (_of_approach(vehicle, leg), _of_mission(vehicle, leg.done)):
            if fault:
                yield f"{leg.done.mission.id}: {fault}"
    if flat := _runs_flat(vehicle, legs):
        yield f"{flat.mission.id}: takes {flat.robot}'s battery below its reserve"


def _of_approach(vehicle: Vehicle, leg: Leg) -> str | None:
    robot, origin = vehicle.robot.id, leg.done.mission.origin
    gap_s = leg.done.start - leg.free_at
    if gap_s < -SLACK_S and leg.before:
        return f"overlaps {leg.before.mission.id} on {robot} by {_seconds(-gap_s)}"
    if gap_s < -SLACK_S:
        return f"starts {_seconds(-gap_s)} before {robot} is ready"
    if leg.trip_s == inf:
        return f"{robot} has no path from {leg.place} to {origin}"
    if (short_s := leg.trip_s - gap_s) > SLACK_S:
        return f"starts {_seconds(short_s)} before {robot} can get from {leg.place} to {origin}"
    return None


def _of_mission(vehicle: Vehicle, done: Served) -> str | None:
    if reason := vehicle.unfit_for(done.mission):
        return f"{done.robot} cannot do it: {reason}"
    needed_s, given_s = vehicle.job(done.mission).duration_s, done.end - done.start
    if needed_s - given_s > SLACK_S:
        return f"takes {_seconds(given_s)}, but {done.robot} needs {_seconds(needed_s)}"
    return None


def _runs_flat(vehicle: Vehicle, legs: Sequence[Leg]) -> Served | None:
    """A schedule shows no charging, so the robot is credited with all that its gaps allow."""
    robot = vehicle.robot
    charge_wh = robot.initial_charge_wh
    for leg in legs:
        gained_wh = robot.charge_w * _time_to_charge_s(vehicle, leg) / SECONDS_PER_HOUR
        trip_wh, job_wh = vehicle.empty_wh(leg.trip_s), vehicle.job(leg.done.mission).work_wh
        if inf in (trip_wh, job_wh):
            return None
        charge_wh = min(charge_wh - trip_wh + gained_wh, robot.capacity_wh) - job_wh
        if charge_wh < robot.reserve_wh - SLACK_WH:
            return leg.done
    return None


def _time_to_charge_s(vehicle: Vehicle, leg: Leg) -> float:
    trip, origin = vehicle.empty.seconds, leg.done.mission.origin
    detours_s = (trip(leg.place, c.name) + trip(c.name, origin) for c in vehicle.chargers)
    return max(leg.done.start - leg.free_at - min(detours_s, default=inf), 0.0)


def _seconds(seconds: float) -> str:
    return f"{seconds:,.2f}".rstrip("0").rstrip(".") + " s"
