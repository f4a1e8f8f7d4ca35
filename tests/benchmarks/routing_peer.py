"""A batch as a vehicle routing problem for OR-Tools. Prints the routes as JSON.

It runs as a process of its own, since OR-Tools and highspy each bring a HiGHS, and the two clash.
Each mission is a node, and each of its four dates a soft bound on a time dimension of its own.
Robots keep their own speeds and capabilities. Times are in tenths of a second.
"""

import json
import sys
from pathlib import Path

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from auctioneer.analysis.planning.problem import horizon_s, pose
from auctioneer.analysis.planning.proposal import fleet_at
from tests.support.cases import load

TICKS_PER_S = 10
COST_SCALE = 60_000


def transits(problem, robot):
    """From each mission's start to the next one's; then the robots' outsets, and a common end."""
    trips_s = problem.trips_s[problem.pace[robot]]
    count, durations_s = len(problem.release), np.nan_to_num(problem.duration_s[robot], posinf=0)
    matrix = np.zeros((count + len(problem.ready) + 1,) * 2)
    matrix[:count, :count] = (
        durations_s[:, None] + trips_s[np.ix_(problem.destination, problem.origin)]
    )
    matrix[count:-1, :count] = (
        problem.ready[:, None] + trips_s[np.ix_(problem.place, problem.origin)]
    )
    ending = matrix.copy()
    ending[:count, :count] -= durations_s[:, None]
    ending[:, :count] += durations_s
    return [np.round(each * TICKS_PER_S).astype(int).tolist() for each in (matrix, ending)]


def solve(problem, seconds, metaheuristic):
    robots, count = problem.duration_s.shape
    starts = list(range(count, count + robots))
    manager = pywrapcp.RoutingIndexManager(
        count + robots + 1, robots, starts, [count + robots] * robots
    )
    model, horizon = pywrapcp.RoutingModel(manager), int(horizon_s(problem) * TICKS_PER_S)
    clocks = [[model.RegisterTransitMatrix(m) for m in transits(problem, r)] for r in range(robots)]
    for mission in range(count):
        able = np.flatnonzero(np.isfinite(problem.duration_s[:, mission])).tolist()
        model.VehicleVar(manager.NodeToIndex(mission)).SetValues(able)
    for date in np.flatnonzero(problem.weights.any(axis=0)).tolist():
        own = [clock[date >= 2] for clock in clocks]
        model.AddDimensionWithVehicleTransits(own, horizon, horizon, True, str(date))
        dimension = model.GetDimensionOrDie(str(date))
        soonest = problem.release + (date >= 2) * problem.duration_s.min(axis=0)
        for mission in range(count):
            index, weight = manager.NodeToIndex(mission), problem.weights[mission, date]
            dimension.CumulVar(index).SetMin(round(soonest[mission] * TICKS_PER_S))
            at = round(problem.dates[mission, date] * TICKS_PER_S)
            dimension.SetCumulVarSoftUpperBound(index, at, round(weight * COST_SCALE))
    for robot, clock in enumerate(clocks):
        # A light cost on time, without which guided local search has no arcs to penalise.
        model.SetArcCostEvaluatorOfVehicle(clock[0], robot)
    settings = _settings(metaheuristic)
    settings.time_limit.FromMilliseconds(round(seconds * 1000))
    found = model.SolveWithParameters(settings)
    return found and [list(_route(model, manager, found, robot)) for robot in range(robots)]


def _settings(metaheuristic):
    """The best of two dozen tried on batch-8x90. Reversals do not suit missions with dates."""
    settings, enums = pywrapcp.DefaultRoutingSearchParameters(), routing_enums_pb2
    settings.first_solution_strategy = enums.FirstSolutionStrategy.LOCAL_CHEAPEST_COST_INSERTION
    settings.local_search_metaheuristic = getattr(enums.LocalSearchMetaheuristic, metaheuristic)
    settings.use_multi_armed_bandit_concatenate_operators = True
    operators = settings.local_search_operators
    operators.use_lin_kernighan = operators.use_two_opt = pywrapcp.BOOL_FALSE
    operators.use_cross_exchange = pywrapcp.BOOL_FALSE
    return settings


def _route(model, manager, found, robot):
    index = model.Start(robot)
    while not model.IsEnd(index := found.Value(model.NextVar(index))):
        yield manager.IndexToNode(index)


if __name__ == "__main__":
    site, missions = load(Path(sys.argv[1]))
    problem = pose(fleet_at(site, 0.0, dated=False), missions)
    print(json.dumps(solve(problem, float(sys.argv[2]), sys.argv[3])))
