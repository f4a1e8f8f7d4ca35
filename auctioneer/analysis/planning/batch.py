"""Planning a batch by any method. Whichever it is, the one evaluator times and prices the plan."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

from auctioneer.analysis.planning.date_order import in_date_order
from auctioneer.analysis.planning.problem import Problem, Routes, Solution, pose, servable
from auctioneer.analysis.planning.proposal import Fleet, Sequences, as_run, fleet_at, loss_of
from auctioneer.analysis.replay.batch import settle_batch
from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.run import Run
from common.errors import InputError
from common.extras import needs_extra
from common.model.mission import Mission
from common.model.site import Site

METHODS = ("auction", "search", "exact", "mip")
MAX_MISSIONS = 5000
MAX_EXACT_MISSIONS = 18
# Robots times missions squared. HiGHS found no useful bound in seconds on a quarter of this.
MAX_MIP_ARCS = 250_000
# A loss is proved least when the bound is this close to it.
PROOF_TOLERANCE = 1e-4


def _say_nothing(_text: str) -> None:
    return


def plan_batch(
    site: Site,
    missions: Sequence[Mission],
    *,
    dated: bool,
    method: str,
    time_limit_s: float,
    export: Path | None = None,
    warn: Callable[[str], None] = _say_nothing,
) -> Run:
    began = time.monotonic()
    _check(missions, method)
    now = min((mission.requested for mission in missions), default=0.0)
    fleet = fleet_at(site, now, dated=dated)
    sequences: Sequences = [[] for _ in fleet]
    # How much lower the loss could still be.
    slack = 0.0
    if fleet and missions:
        batch = _Batch(site, fleet, missions, began, time_limit_s, warn)
        routes, bound = batch.solve(_within_reach(method, batch.problem, export, warn), export)
        sequences, loss = batch.sequences(routes), batch.loss(routes)
        slack = loss - bound if loss - bound > PROOF_TOLERANCE + 1e-12 * loss else 0.0
    run = as_run(site, fleet, sequences, missions, method=method, dated=dated)
    figures = _bound_and_gap(run, slack) if method == "mip" else {}
    run.extra_figures.update(optimal=not slack, **figures, solve_s=time.monotonic() - began)
    return run


class _Batch:
    def __init__(
        self,
        site: Site,
        fleet: Fleet,
        missions: Sequence[Mission],
        began: float,
        limit_s: float,
        warn: Callable[[str], None] = _say_nothing,
    ) -> None:
        self._warn = warn
        self.problem = pose(fleet, missions)
        self._site = site
        self._fleet = fleet
        self._missions = missions
        self._stop_at = began + limit_s
        self._limit_s = limit_s

    def sequences(self, routes: Routes) -> Sequences:
        return [[self._missions[number] for number in route] for route in routes]

    def loss(self, routes: Routes) -> float:
        problem = self.problem
        prices = {self._missions[n]: float(problem.left_out[n]) for n in servable(problem).tolist()}
        return loss_of(self._fleet, self.sequences(routes), prices)

    def solve(self, method: str, export: Path | None) -> Solution:
        if method == "auction":
            return Solution(self._auction(self._stop_at))
        with needs_extra("solver", f"The method {method!r}"):
            from auctioneer.analysis.planning import exact, search

            if method == "mip":
                from auctioneer.analysis.planning import mip
        (exact if method == "exact" else search).warm_up(self.problem)
        # Compiling, on the first run after an install, must not leave the method with no time.
        stop_at = max(self._stop_at, time.monotonic() + self._limit_s / 4)
        if method == "exact":
            known = self._auction(stop_at)
            return exact.solve(self.problem, stop_at, known, self.loss(known))
        if method == "mip":
            return mip.solve(self.problem, stop_at, export)
        return search.solve(self.problem, stop_at)

    def _auction(self, stop_at: float) -> Routes:
        numbers = {mission.id: number for number, mission in enumerate(self._missions)}
        hasty, rules = in_date_order(self._fleet, self._missions), self._fleet[0][0].rules
        settled = settle_batch(self._site, rules, self._missions, stop_at - time.monotonic())
        plans = [list(settled.values())]
        if time.monotonic() >= stop_at:
            self._warn("The auction was cut short. Allow more time, or use --method search.")
            plans.append(hasty)
        return min(
            ([[numbers[m.id] for m in each] for each in plan] for plan in plans), key=self.loss
        )


def _check(missions: Sequence[Mission], method: str) -> None:
    if method == "exact" and len(missions) > MAX_EXACT_MISSIONS:
        raise InputError(
            f"--method exact takes {MAX_EXACT_MISSIONS} missions at most, and these are "
            f"{len(missions):,}; use --method search"
        )
    if len(missions) > MAX_MISSIONS:
        raise InputError(
            f"a plan takes {MAX_MISSIONS:,} missions at most, and these are {len(missions):,}; "
            "use `auctioneer replay`"
        )
    for mission in missions:
        if mission.after:
            raise InputError(
                f"mission {mission.id!r} must follow {mission.after!r}, which a plan cannot "
                "arrange; give it an earliest_start instead, or use `auctioneer replay`"
            )


def _within_reach(
    method: str, problem: Problem, export: Path | None, warn: Callable[[str], None]
) -> str:
    robots, missions = problem.duration_s.shape
    if method != "mip" or robots * missions**2 <= MAX_MIP_ARCS:
        return method
    size = f"the program would have {robots * missions**2:,} arcs, past {MAX_MIP_ARCS:,}"
    if export:
        raise InputError(f"--export: {size}; give fewer missions or robots")
    warn(f"HiGHS is not run, as {size}. The plan is the search's.")
    return "search"


def _bound_and_gap(run: Run, slack: float) -> dict[str, float]:
    """On the total cost or, under the step criterion, on the reward less the rejection cost."""
    summary = summarise(run)
    if run.site.objective.criterion == "step":
        value = summary["step_reward"] - summary["rejection_cost"]
        bound = value + slack
    else:
        value = summary["total_cost"]
        bound = max(value - slack, 0.0)
    return {"bound": bound, "gap": abs(value - bound) / max(abs(value), abs(bound), 1e-9)}
