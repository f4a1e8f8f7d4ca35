"""The evaluator of `common.model.schedule`, compiled, with no charging stops.

numba renews its cache when a kernel's own file changes. After editing a function that kernels in
other files call, delete this package's `__pycache__`.
"""

from collections.abc import Callable
from math import inf
from typing import Any, ParamSpec, TypeVar, cast

import numba

from auctioneer.analysis.planning.problem import Problem
from common.model.criteria import STRICTLY_S
from common.model.schedule import ENERGY_TOLERANCE_WH

P = ParamSpec("P")
T = TypeVar("T")

# Kernels allocate nothing, so they need no reference counts on their many arrays.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Callable[P, T]) -> Callable[P, T]:
    try:
        return cast(Callable[P, T], numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:
        # There is nowhere to keep the compiled code.
        return cast(Callable[P, T], numba.njit(nogil=True, **_OPTIONS)(function))


def inlined(function: Callable[P, T]) -> Callable[P, T]:
    """For what only other kernels call."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(Callable[P, T], numba.njit(**options)(function))


@inlined
def visit(
    problem: Problem, robot: int, place: int, free_at: float, mission: int
) -> tuple[float, float, float, float, float]:
    """Its end, timing loss, work, drain on the battery, and tie-break. With no way, no end."""
    trip_s = problem.trips_s[problem.pace[robot], place, problem.origin[mission]]
    release, duration_s = problem.release[mission], problem.duration_s[robot, mission]
    slack_s = max(release - free_at - trip_s, 0.0)
    start = max(release, free_at + trip_s)
    end = start + duration_s
    loss = 0.0
    for date in range(4):
        late_s = (start if date < 2 else end) - problem.dates[mission, date]
        if problem.is_step:
            loss += problem.weights[mission, date] if late_s >= -STRICTLY_S else 0.0
        else:
            loss += problem.weights[mission, date] * max(late_s, 0.0)
    waiting_s = min(slack_s, problem.margin_s)
    draws = problem.draws
    work_wh = (
        problem.work_wh[robot, mission] + draws[robot, 0] * trip_s + draws[robot, 1] * waiting_s
    )
    drain_wh = work_wh * problem.caution + draws[robot, 2] * (slack_s - waiting_s)
    return end, loss, work_wh, drain_wh, trip_s + duration_s + end - release


@inlined
def energy_loss(problem: Problem, robot: int, work_wh: float, drain_wh: float) -> float:
    """Of a sequence that is not empty. Infinite past the hard limit."""
    if drain_wh > problem.usable_wh[robot] + ENERGY_TOLERANCE_WH:
        return inf
    return float(problem.energy_cost * max(work_wh - problem.allowance_wh[robot], 0.0))
