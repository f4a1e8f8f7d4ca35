"""Running HiGHS within a time limit."""

import multiprocessing
import time
from pathlib import Path

import highspy
import numpy as np

from auctioneer.analysis.planning.formulation import Formulation
from auctioneer.analysis.planning.problem import Problem, Routes, Solution
from common.errors import InputError

# On programs larger than this HiGHS can go for seconds without a look at the clock.
PUNCTUAL_ARCS = 3000
# It is asked to stop at this share of its time, to have its answer in before it is ended.
ASKED_SHARE = 0.9


def write_program(problem: Problem, ceiling: float, path: Path) -> None:
    path.touch()
    highs = Formulation(problem, ceiling).program.load()
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise InputError(f"{path}: the program could not be written")


def improve(problem: Problem, known: Routes, ceiling: float, stop_at: float) -> Solution:
    robots, missions = problem.duration_s.shape
    if robots * missions**2 <= PUNCTUAL_ARCS:
        return _run(problem, known, ceiling, stop_at)
    asked_at = time.monotonic() + (stop_at - time.monotonic()) * ASKED_SHARE
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        answer = pool.apply_async(_run, (problem, known, ceiling, asked_at))
        while not answer.ready() and (left_s := stop_at - time.monotonic()) > 0:
            answer.wait(min(left_s, 60.0))
        return answer.get() if answer.ready() else Solution(known)


def _run(problem: Problem, known: Routes, ceiling: float, stop_at: float) -> Solution:
    formulation = Formulation(problem, ceiling)
    highs, arcs = formulation.program.load(), formulation.arcs.astype(np.int32)
    highs.setSolution(len(arcs), arcs, formulation.arcs_of(known))
    highs.setOptionValue("mip_rel_gap", 0.0)
    # A binary that is off by the default tolerance would open a big-M row by a visible delay.
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    highs.setOptionValue("time_limit", max(stop_at - time.monotonic(), 0.0))
    highs.run()
    info = highs.getInfo()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solution(known)
    routes = formulation.routes_of(np.array(highs.getSolution().col_value))
    return Solution(routes, max(info.mip_dual_bound, 0.0))
