"""The mixed-integer program on HiGHS, started from a short search's plan."""

import time
from pathlib import Path

import highspy
import numpy as np

from auctioneer.planning import search
from auctioneer.planning.formulation import Formulation
from auctioneer.planning.problem import Problem, Solution
from common.errors import InputError

# The first plan takes at most this share of the time, and this many iterations for each mission.
SEARCH_SHARE = 0.2
SEARCH_ITERATIONS = 1000


def solve(problem: Problem, stop_at: float, export: Path | None) -> Solution:
    found, now = search.Search(problem, stop_at=stop_at), time.monotonic()
    found.run_until(now + (stop_at - now) * SEARCH_SHARE, SEARCH_ITERATIONS * len(problem.release))
    formulation = Formulation(problem, found.loss + 1e-6)
    highs = formulation.program.load()
    if export:
        export.touch()
        if highs.writeModel(str(export)) == highspy.HighsStatus.kError:
            raise InputError(f"{export}: the program could not be written")
    arcs = formulation.arcs.astype(np.int32)
    highs.setSolution(len(arcs), arcs, formulation.arcs_of(found.routes))
    highs.setOptionValue("mip_rel_gap", 0.0)
    # A binary that is off by the default tolerance would open a big-M row by a visible delay.
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    highs.setOptionValue("time_limit", max(stop_at - time.monotonic(), 0.0))
    highs.run()
    info, routes = highs.getInfo(), found.routes
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        own = formulation.routes_of(np.array(highs.getSolution().col_value))
        # The evaluator has the last word, since the program only estimates waiting.
        priced = search.Search(problem, own, effort_weight=0.0)
        if priced.loss < found.strict_loss - 1e-7:
            routes = priced.routes
    bound = info.mip_dual_bound
    return Solution(routes, max(bound, 0.0) if np.isfinite(bound) else 0.0)
