"""The mixed-integer program, started from a short search's plan."""

import time
from pathlib import Path

from auctioneer.analysis.planning import highs
from auctioneer.analysis.planning.problem import Problem, Solution
from auctioneer.analysis.planning.search import Search

# The first plan takes at most this share of the time, and this many iterations for each mission.
SEARCH_SHARE = 0.2
SEARCH_ITERATIONS = 1000


def solve(problem: Problem, stop_at: float, export: Path | None) -> Solution:
    found, now = Search(problem, stop_at=stop_at), time.monotonic()
    found.run_until(now + (stop_at - now) * SEARCH_SHARE, SEARCH_ITERATIONS * len(problem.release))
    # With a little room, so that the solver's tolerances cannot cut off the plan itself.
    ceiling = found.loss + 0.01
    if export:
        highs.write_program(problem, ceiling, export)
    routes, bound = highs.improve(problem, found.routes, ceiling, stop_at)
    # The evaluator has the last word, since the program only estimates waiting.
    priced = Search(problem, routes, effort_weight=0.0)
    return Solution(
        priced.routes if priced.loss < found.strict_loss - 1e-7 else found.routes, bound
    )
