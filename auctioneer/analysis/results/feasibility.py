"""The ways in which a written schedule can break the model."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from auctioneer.analysis.results.figures import Served, served
from auctioneer.analysis.results.run import Outcome
from auctioneer.analysis.results.sharing_faults import faults_of_sharing
from auctioneer.analysis.results.tours import SLACK_S, Tour, work_wh
from auctioneer.wording import exact_seconds
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle

SLACK_WH = 0.01


class Approach(NamedTuple):
    """A tour, and where and when its robot came free for it."""

    tour: Tour
    before: Served | None
    place: str
    free_at: float
    trip_s: float

    @property
    def done(self) -> Served:
        return self.tour.first


def faults_of_order(outcomes: Sequence[Outcome]) -> Iterator[str]:
    done = served(outcomes)
    ends = {one.mission.id: one.end for one in done}
    for mission, _, start, _ in done:
        if (early_s := mission.release - start) > SLACK_S:
            limit = "request" if mission.requested > mission.earliest_start else "earliest start"
            yield f"{mission.id}: starts {exact_seconds(early_s)} before its {limit}"
        if mission.after and ends.get(mission.after, inf) - start > SLACK_S:
            yield f"{mission.id}: starts before {mission.after}, which it must follow, has ended"


def faults_of_robot(vehicle: Vehicle, approaches: Sequence[Approach]) -> Iterator[str]:
    for approach in approaches:
        if fault := _of_approach(vehicle, approach):
            yield f"{approach.done.mission.id}: {fault}"
        alone = len(approach.tour.missions) == 1
        for done in approach.tour.missions:
            if fault := _of_mission(vehicle, done, alone=alone):
                yield f"{done.mission.id}: {fault}"
        if not alone:
            yield from faults_of_sharing(vehicle, approach.tour)
    if flat := _runs_flat(vehicle, approaches):
        yield f"{flat.mission.id}: takes {flat.robot}'s battery below its reserve"


def _of_approach(vehicle: Vehicle, approach: Approach) -> str | None:
    robot, origin = vehicle.robot.id, approach.done.mission.origin
    gap_s = approach.done.start - approach.free_at
    if gap_s < -SLACK_S and approach.before:
        return f"overlaps {approach.before.mission.id} on {robot} by {exact_seconds(-gap_s)}"
    if gap_s < -SLACK_S:
        return f"starts {exact_seconds(-gap_s)} before {robot} is ready"
    if approach.trip_s == inf:
        return f"{robot} has no path from {approach.place} to {origin}"
    if (short_s := approach.trip_s - gap_s) > SLACK_S:
        trip = f"get from {approach.place} to {origin}"
        return f"starts {exact_seconds(short_s)} before {robot} can {trip}"
    return None


def _of_mission(vehicle: Vehicle, done: Served, *, alone: bool) -> str | None:
    if reason := vehicle.unfit_for(done.mission):
        return f"{done.robot} cannot do it: {reason}"
    needed_s, given_s = vehicle.job(done.mission).duration_s, done.end - done.start
    if alone and needed_s - given_s > SLACK_S:
        return f"takes {exact_seconds(given_s)}, but {done.robot} needs {exact_seconds(needed_s)}"
    return None


def _runs_flat(vehicle: Vehicle, approaches: Sequence[Approach]) -> Served | None:
    """A schedule shows no charging, so the robot is credited with all that its gaps allow."""
    robot = vehicle.robot
    charge_wh = robot.initial_charge_wh
    for approach in approaches:
        gained_wh = robot.charge_w * _time_to_charge_s(vehicle, approach) / SECONDS_PER_HOUR
        trip_wh, job_wh = vehicle.empty_wh(approach.trip_s), work_wh(vehicle, approach.tour)
        if inf in (trip_wh, job_wh):
            return None
        charge_wh = min(charge_wh - trip_wh + gained_wh, robot.capacity_wh) - job_wh
        if charge_wh < robot.reserve_wh - SLACK_WH:
            return approach.done
    return None


def _time_to_charge_s(vehicle: Vehicle, approach: Approach) -> float:
    trip, origin = vehicle.empty.seconds, approach.done.mission.origin
    detours_s = (trip(approach.place, c.name) + trip(c.name, origin) for c in vehicle.chargers)
    return max(approach.done.start - approach.free_at - min(detours_s, default=inf), 0.0)
