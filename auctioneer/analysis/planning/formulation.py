"""The central model as a mixed-integer program. docs/planning.md states it row by row."""

from math import inf

import numpy as np

from auctioneer.analysis.planning.problem import Problem, Routes, avoidable_left_out, horizon_s
from auctioneer.analysis.planning.program import Program
from common.model.criteria import STRICTLY_S
from common.model.routing import Floats
from common.model.schedule import ENERGY_TOLERANCE_WH

# A step shorter than this is too short for the time rows to rule out a cycle.
INSTANT_S = 0.01


class Formulation:
    """An arc is robot n doing mission j next: after mission i or, where i is -1, first."""

    def __init__(self, problem: Problem, ceiling: float) -> None:
        """No plan worth finding loses more than `ceiling`, which keeps every big-M small."""
        self._problem = problem
        self.program = program = Program()
        self._missions = missions = np.arange(len(problem.release))
        self._fit_robot, self._fit_mission = np.nonzero(np.isfinite(problem.duration_s))
        self._duration_s = problem.duration_s[self._fit_robot, self._fit_mission]
        self._latest = self._latest_starts(ceiling)
        self._find_arcs()
        left_out = avoidable_left_out(problem)
        program.offset = float(left_out.sum())
        self._y = program.columns("y", missions + 1, cost=-left_out, binary=True)
        self._x = program.columns("x", self._fit_robot + 1, self._fit_mission + 1, binary=True)
        self.arcs = program.columns("k", self._n + 1, self._i + 1, self._j + 1, binary=True)
        self._s = program.columns("s", missions + 1, lower=problem.release, upper=self._latest)
        self._add_flow()
        self._add_times()
        self._add_order()
        for date in range(4):
            self._add_date(date)
        self._add_energy()

    def _latest_starts(self, ceiling: float) -> Floats:
        problem = self._problem
        latest = np.full(len(problem.release), horizon_s(problem))
        if not problem.is_step:
            # Past any date, a mission loses at least the rates of the dates up to it, together.
            order = np.argsort(problem.dates, axis=1)
            dates, rates = (
                np.take_along_axis(a, order, 1) for a in (problem.dates, problem.weights)
            )
            with np.errstate(divide="ignore", invalid="ignore"):
                limits = (ceiling + (rates * dates).cumsum(axis=1)) / rates.cumsum(axis=1)
            latest = np.fmin(latest, np.fmin.reduce(limits, axis=1))
        return np.asarray(np.maximum(latest, problem.release))

    def _find_arcs(self) -> None:
        problem, robots = self._problem, np.arange(len(self._problem.ready))[:, None, None]
        # Row 0 stands for the robot's outset, as if it were a mission that ends when it is ready.
        ends = np.hstack([problem.place[:, None], np.tile(problem.destination, (len(robots), 1))])
        before_s = np.hstack([np.zeros((len(robots), 1)), problem.duration_s])
        free_at = np.maximum(np.append(-inf, problem.release), problem.ready[:, None]) + before_s
        trips_s = problem.trips_s[problem.pace[robots], ends[:, :, None], problem.origin]
        soonest = np.maximum(free_at[:, :, None] + trips_s, problem.release)
        possible = (soonest <= self._latest + 1e-6) & np.isfinite(problem.duration_s)[:, None, :]
        possible[:, self._missions + 1, self._missions] = False
        self._n, row, self._j = np.nonzero(possible)
        self._i = row - 1
        self._trip_s, self._soonest = trips_s[possible], soonest[possible]
        self._step_s = before_s[self._n, row] + self._trip_s

    def _add_flow(self) -> None:
        rows, fit, follows = self.program.rows, np.arange(len(self._x)), self._i >= 0
        number = np.zeros(self._problem.duration_s.shape, int)
        number[self._fit_robot, self._fit_mission] = fit
        served = (self._fit_mission, self._x, 1), (self._missions, self._y, -1)
        rows(len(self._missions), *served, lower=0, upper=0)
        entering = number[self._n, self._j], self.arcs, 1
        rows(len(fit), entering, (fit, self._x, -1), lower=0, upper=0)
        leaving = number[self._n, self._i][follows], self.arcs[follows], 1
        rows(len(fit), leaving, (fit, self._x, -1), upper=0)
        rows(len(number), (self._n[~follows], self.arcs[~follows], 1), upper=1)

    def _add_times(self) -> None:
        """One row for a pair of missions covers every robot, since one arc at most is chosen."""
        release, follows = self._problem.release, self._i >= 0
        count = len(release)
        pairs, pair_of = np.unique((self._i * count + self._j)[follows], return_inverse=True)
        (i, j), row = np.divmod(pairs, count), np.arange(len(pairs))
        big = self._latest[i] - release[j]
        chosen = pair_of, self.arcs[follows], self._step_s[follows] + big[pair_of]
        self.program.rows(
            len(pairs), (row, self._s[i], 1), (row, self._s[j], -1), chosen, upper=big
        )
        arrival = self._j, self.arcs, release[self._j] - self._soonest
        self.program.rows(count, (self._missions, self._s, 1), arrival, lower=release)

    def _add_order(self) -> None:
        instant = (self._i >= 0) & (self._step_s < INSTANT_S)
        if instant.any():
            count, row = len(self._missions), np.arange(instant.sum())
            rank = self.program.columns("u", self._missions + 1, upper=count - 1)
            ranks = (row, rank[self._i[instant]], 1), (row, rank[self._j[instant]], -1)
            self.program.rows(len(row), *ranks, (row, self.arcs[instant], count), upper=count - 1)

    def _add_date(self, date: int) -> None:
        problem, program, missions = self._problem, self.program, self._missions
        name = ("ps", "ls", "dd", "ld")[date]
        at, weight = problem.dates[:, date], problem.weights[:, date]
        duration_s = self._duration_s * (date >= 2)
        moment = (missions, self._s, 1), (self._fit_mission, self._x, duration_s)
        # A mission that is left out rests at its release, and owes nothing for that.
        if not problem.is_step:
            excused_s = np.maximum(problem.release - at, 0.0)
            delay = program.columns(f"late_{name}", missions + 1, cost=weight)
            owed = (missions, delay, -1), (missions, self._y, excused_s)
            program.rows(len(missions), *moment, *owed, upper=at + excused_s)
            return
        at = at - STRICTLY_S
        big = np.maximum(self._latest - at, 0.0)
        missed = program.columns(f"missed_{name}", missions + 1, cost=weight, binary=True)
        excused = (missions, missed, -big), (missions, self._y, big)
        program.rows(len(missions), *moment, *excused, upper=at + big)

    def _add_energy(self) -> None:
        """Waiting at an origin is understated, so with a margin this is a relaxation."""
        problem, program, n = self._problem, self.program, self._n
        robots = np.arange(len(problem.ready))
        work_wh = problem.work_wh[n, self._j] + problem.draws[n, 0] * self._trip_s
        if problem.energy_cost:
            excess = program.columns("p", robots + 1, cost=problem.energy_cost)
            spent = (n, self.arcs, work_wh), (robots, excess, -1)
            program.rows(len(robots), *spent, upper=problem.allowance_wh)
        if np.isfinite(problem.usable_wh).any():
            self._add_battery(work_wh)

    def _add_battery(self, work_wh: Floats) -> None:
        """A robot idles for whatever part of its span it neither travels nor works."""
        problem, program, n = self._problem, self.program, self._n
        robots, fit = np.arange(len(problem.ready)), np.arange(len(self._x))
        idle = problem.draws[:, 2]
        if problem.margin_s:
            idle = np.minimum(idle, problem.draws[:, 1] * problem.caution)
        span = program.columns("span", robots + 1)
        big = self._latest[self._fit_mission] - problem.ready[self._fit_robot]
        ending = (fit, self._s[self._fit_mission], 1), (fit, self._x, self._duration_s + big)
        latest = self._latest[self._fit_mission]
        program.rows(len(fit), *ending, (fit, span[self._fit_robot], -1), upper=latest)
        busy_s = self._trip_s + problem.duration_s[n, self._j]
        drain = (n, self.arcs, work_wh * problem.caution - idle[n] * busy_s), (robots, span, idle)
        program.rows(
            len(robots), *drain, upper=np.maximum(problem.usable_wh, 0) + ENERGY_TOLERANCE_WH
        )

    def arcs_of(self, routes: Routes) -> Floats:
        """The value of each arc in this plan."""
        shape = self._problem.duration_s.shape
        before = np.full(shape, -2)
        for robot, route in enumerate(routes):
            before[robot, route] = [-1, *route][:-1]
        return np.asarray(before[self._n, self._j] == self._i, float)

    def routes_of(self, values: Floats) -> Routes:
        chosen = values[self.arcs] > 0.5
        steps = zip(*(part[chosen].tolist() for part in (self._n, self._i, self._j)), strict=True)
        following = {(robot, before): mission for robot, before, mission in steps}
        routes: Routes = [[] for _ in self._problem.ready]
        for robot, route in enumerate(routes):
            while (mission := following.get((robot, route[-1] if route else -1))) is not None:
                route.append(mission)
        return routes
