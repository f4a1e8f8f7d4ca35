"""Robots and missions as the arrays that the central methods work on.

Every method minimises a loss that is never negative: lateness, or the rewards missed; the energy
penalty; and a price for each mission left out. Times count from the earliest robot's outset.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.schedule import Outset
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle

# Each robot's missions in order, by their numbers.
Routes = list[list[int]]


class Problem(NamedTuple):
    # By mission.
    origin: Indices
    destination: Indices
    release: Floats
    # ps, ls, dd and ld, and what missing each costs: per second, or once under the step criterion.
    dates: Floats
    weights: Floats
    left_out: Floats
    # By robot and mission. The duration is infinite where the robot cannot do it.
    duration_s: Floats
    work_wh: Floats
    # By robot.
    place: Indices
    ready: Floats
    allowance_wh: Floats
    usable_wh: Floats
    # Watt-hours per second: travelling empty, waiting at an origin, and standing by.
    draws: Floats
    pace: Indices
    # Empty trips, by pace, from place and to place.
    trips_s: Floats
    is_step: bool
    energy_cost: float
    margin_s: float
    caution: float


def pose(fleet: Sequence[tuple[Vehicle, Outset]], missions: Sequence[Mission]) -> Problem:
    """There must be a robot and a mission."""
    vehicles, outsets = zip(*fleet, strict=True)
    rules, index = vehicles[0].rules, vehicles[0].map.index
    is_step, zero = rules.objective.criterion == "step", min(outset.at for outset in outsets)
    ends = (name for mission in missions for name in (mission.origin, mission.destination))
    places = {name: n for n, name in enumerate(dict.fromkeys([*(o.place for o in outsets), *ends]))}
    routers = {vehicle.robot.speed_empty: vehicle.empty for vehicle in vehicles}
    on_map = [index[name] for name in places]
    jobs = np.array([[_job(vehicle, mission) for mission in missions] for vehicle in vehicles])
    powers = (vehicle.robot.power_w for vehicle in vehicles)
    dates = [(m.preferred_start, m.latest_start, m.due, m.latest_end) for m in missions]
    problem = Problem(
        origin=np.array([places[mission.origin] for mission in missions]),
        destination=np.array([places[mission.destination] for mission in missions]),
        release=np.array([mission.release - zero for mission in missions], float),
        dates=np.array(dates, float) - zero,
        weights=np.array([_weights(mission, is_step=is_step) for mission in missions], float),
        left_out=np.zeros(len(missions)),
        duration_s=jobs[:, :, 0].copy(),
        work_wh=jobs[:, :, 1].copy(),
        place=np.array([places[outset.place] for outset in outsets]),
        ready=np.array([outset.at - zero for outset in outsets], float),
        # What is overspent already is the same whatever the plan.
        allowance_wh=np.array([max(outset.allowance_wh, 0.0) for outset in outsets], float),
        usable_wh=np.array([o.charge_wh - v.robot.reserve_wh for v, o in fleet], float),
        draws=np.array([(w.empty, w.waiting, w.standby) for w in powers]) / SECONDS_PER_HOUR,
        pace=np.array([list(routers).index(vehicle.robot.speed_empty) for vehicle in vehicles]),
        trips_s=np.array([router.table(on_map, np.array(on_map)) for router in routers.values()]),
        is_step=is_step,
        energy_cost=float(rules.objective.energy_cost),
        margin_s=float(rules.auction.set_off_margin_s),
        caution=float(vehicles[0].caution),
    )
    if (rejection_cost := rules.objective.rejection_cost) is None:
        problem.left_out[:] = 2 * _worst_loss(problem) + 1
    else:
        problem.left_out[:] = rejection_cost + is_step * problem.weights.sum(axis=1)
    return problem


def _job(vehicle: Vehicle, mission: Mission) -> tuple[float, float]:
    if vehicle.unfit_for(mission):
        return inf, 0.0
    job = vehicle.job(mission)
    return job.duration_s, job.work_wh


def _weights(mission: Mission, *, is_step: bool) -> tuple[float, ...]:
    r1, r2, r3, r4 = mission.rewards
    return (r2, r1, r4, r3) if is_step else tuple(rate / 60 for rate in mission.rates)


def horizon_s(problem: Problem) -> float:
    """No schedule ends later."""
    longest_s = _finite(problem.duration_s).max(axis=0)
    approach_s = _finite(problem.trips_s).max(axis=(0, 1))[problem.origin]
    return float(max(problem.release.max(), problem.ready.max()) + (longest_s + approach_s).sum())


def _worst_loss(problem: Problem) -> float:
    """More than any plan can lose, so that with no rejection cost serving more comes first."""
    horizon = horizon_s(problem)
    overdue_s = 1.0 if problem.is_step else np.maximum(horizon - problem.dates, 0.0)
    work_wh = problem.work_wh.max(axis=0).sum() + problem.draws.max(axis=1).sum() * horizon
    return float((problem.weights * overdue_s).sum() + problem.energy_cost * work_wh)


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0.0)


def servable(problem: Problem) -> Indices:
    """The missions that some robot is fit for."""
    return np.flatnonzero(np.isfinite(problem.duration_s).any(axis=0))


def avoidable_left_out(problem: Problem) -> Floats:
    """The price of leaving out each mission; none for one that no robot is fit for."""
    return np.asarray(problem.left_out * np.isfinite(problem.duration_s).any(axis=0))


class Solution(NamedTuple):
    routes: Routes
    # No plan has a lower loss. Like every loss, it passes over missions that no robot is fit for.
    bound: float = 0.0
