"""A central planner that is blind to due dates: it ends the missions as soon as it can, in sum."""

from auctioneer.analysis.baselines.baseline import Outlook
from auctioneer.analysis.baselines.central import Central
from auctioneer.analysis.planning.problem import Problem, horizon_s
from common.model.mission import Mission


class Soonest(Central):
    def pose(self, fleet: list[Outlook], missions: list[Mission]) -> Problem:
        """Each mission is due at its release, and each second past that costs the same."""
        problem = super().pose(fleet, missions)
        problem.dates[:] = problem.release[:, None]
        problem.weights[:] = 0.0, 0.0, 1.0, 0.0
        problem.left_out[:] = (horizon_s(problem) - problem.release).sum() * 2 + 1
        return problem._replace(is_step=False, energy_cost=0.0)
