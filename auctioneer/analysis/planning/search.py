"""An anytime search: simulated annealing over ruin and recreate."""

import time
from math import inf

import numpy as np

from auctioneer.analysis.planning.problem import Problem, Routes, Solution, servable
from auctioneer.analysis.planning.ruin_recreate import MOST_REMOVED, REACH, anneal
from auctioneer.analysis.planning.workspace import Workspace, insert, retime

# Small enough to decide only between plans of equal cost.
TIE_BREAK_WEIGHT = 1e-9
# For each pair of missions. A small batch gains nothing from more, and so does not use up its time.
ITERATIONS_PER_PAIR = 2000
# The temperature falls from this multiple of a mission's mean loss, by the factor below.
FIRST_TEMPERATURE = 3.0
COOLING = 0.01
SLICE_S = 0.02
STAGES = 10
# How far into the cooling a short run begins.
MENDING_FROM = 0.7


class Search:
    def __init__(
        self,
        problem: Problem,
        start: Routes | None = None,
        *,
        effort_weight: float = TIE_BREAK_WEIGHT,
        stop_at: float = inf,
    ) -> None:
        """Missions that `start` leaves out are inserted by due date; after `stop_at`, hastily."""
        self._problem = problem
        self._space = space = _workspace(problem, effort_weight)
        for robot, route in enumerate(start or [[]] * len(problem.ready)):
            space.routes[robot, : len(route)], space.routes[robot, -1] = route, len(route)
            retime(problem, space, robot)
            if space.route_loss[robot] == inf:
                space.owner[route], space.routes[robot, -1] = -1, 0
                retime(problem, space, robot)
        left = space.servable[space.owner[space.servable] < 0]
        for mission in left[np.argsort(problem.dates[left, 2], kind="stable")].tolist():
            reach = REACH if time.monotonic() < stop_at else 0
            insert(problem, space, mission, reach, 0.0, inf)
        anneal(problem, space, 0, 0.0)

    @property
    def routes(self) -> Routes:
        return [route[: route[-1]].tolist() for route in self._space.best]

    @property
    def loss(self) -> float:
        """Of the best plan, its tie-break included."""
        return float(self._space.record[0])

    @property
    def strict_loss(self) -> float:
        """The same, with no tie-break."""
        space = _workspace(self._problem, 0.0)
        space.routes[:] = self._space.best
        for robot in range(len(space.routes)):
            retime(self._problem, space, robot)
        left = space.servable[space.owner[space.servable] < 0]
        return float(space.route_loss.sum() + self._problem.left_out[left].sum())

    def run_for(self, iterations: int) -> None:
        """Mend a good plan, too briefly to melt it. The outcome depends on the problem alone."""
        for stage in range(STAGES):
            self._anneal(
                iterations // STAGES, MENDING_FROM + (1 - MENDING_FROM) * stage / (STAGES - 1)
            )

    def run_until(self, stop_at: float, most_iterations: int) -> None:
        began, done, iterations = time.monotonic(), 0, 1
        while (now := time.monotonic()) < stop_at and done < most_iterations:
            self._anneal(iterations, max((now - began) / (stop_at - began), done / most_iterations))
            done += iterations
            if time.monotonic() - now < SLICE_S / 2 and iterations < most_iterations / 200:
                iterations *= 2
            if self.loss < 1e-2 and self.strict_loss == 0:
                return

    def _anneal(self, iterations: int, progress: float) -> None:
        space = self._space
        if len(space.servable):
            mean_loss = min(space.route_loss.sum(), self.loss) / len(space.servable)
            temperature = FIRST_TEMPERATURE * mean_loss * COOLING**progress
            anneal(self._problem, space, iterations, float(temperature))


def _workspace(problem: Problem, effort_weight: float) -> Workspace:
    robots, missions = problem.duration_s.shape
    routes, accepted, best = np.zeros((3, robots, missions + 1), np.intp)
    return Workspace(
        routes=routes,
        accepted=accepted,
        best=best,
        sums=np.zeros((robots, missions + 1, 4)),
        route_loss=np.zeros(robots),
        touched=np.zeros(robots, bool),
        owner=np.full(missions, -1),
        servable=servable(problem),
        removed=np.zeros(MOST_REMOVED, np.intp),
        keys=np.zeros(MOST_REMOVED),
        random=np.ones(1, np.uint64),
        record=np.full(1, inf),
        effort_weight=effort_weight,
    )


def warm_up(problem: Problem) -> None:
    """Have the kernel compiled, or loaded from the last time that it was."""
    space = _workspace(problem, 0.0)
    retime(problem, space, 0)
    insert(problem, space, 0, 0, 0.0, inf)
    anneal(problem, space, 0, 0.0)


def solve(problem: Problem, stop_at: float) -> Solution:
    search = Search(problem, stop_at=stop_at)
    search.run_until(stop_at, ITERATIONS_PER_PAIR * len(problem.release) ** 2)
    return Solution(search.routes)
