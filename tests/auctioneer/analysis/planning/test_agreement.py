"""On small random batches, the methods agree with trying every plan."""

import dataclasses
from itertools import combinations, permutations
from math import inf
from random import Random

import pytest
from msgspec.structs import replace

from auctioneer.analysis.planning.batch import plan_batch
from auctioneer.analysis.planning.proposal import fleet_at
from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.scoring import score_schedule
from common.model.budget import allowance_wh
from common.model.schedule import Outset, evaluate
from common.model.stops import in_turn
from common.model.vehicle import Vehicle
from tests.support.random_fleets import random_missions, random_site

pytest.importorskip("numba", reason="the solver extra is not installed")
# With no rejection cost, serving one more mission outweighs any lateness.
UNTHINKABLE = 1e7


def batch(seed):
    draw = Random(seed)
    site = random_site(draw, batteries=seed % 2, rejection=True)
    robots = {name: replace(robot, charge_w=0.0) for name, robot in list(site.robots.items())[:3]}
    if seed % 2:
        robots = {n: replace(r, charge_wh=draw.uniform(10, 45)) for n, r in robots.items()}
    site = dataclasses.replace(site, robots=robots)
    return site, random_missions(draw, site, draw.randint(2, 6), span_s=120)


def price_of_leaving_out(site):
    return site.objective.rejection_cost or UNTHINKABLE


def brute_force(site, missions):
    rules, now = site.rules(dated=False), min(mission.requested for mission in missions)
    least = {frozenset(): 0.0}
    for robot in site.robots.values():
        vehicle, allowed_wh = Vehicle(robot, site.map, rules), allowance_wh(robot, rules, now)
        outset = Outset(robot.place, now + robot.ready_s, robot.initial_charge_wh, allowed_wh)
        fit = [mission for mission in missions if not vehicle.unfit_for(mission)]
        own = {
            frozenset(share): min(
                evaluate(vehicle, outset, in_turn(p)).cost for p in permutations(share)
            )
            for size in range(len(fit) + 1)
            for share in combinations(fit, size)
        }
        before, least = least, {}
        for done, cost in before.items():
            for share, more in own.items():
                if not done & share:
                    least[done | share] = min(least.get(done | share, inf), cost + more)
    price = price_of_leaving_out(site)
    return min(cost + price * (len(missions) - len(done)) for done, cost in least.items())


def cost_of(run):
    summary, step = summarise(run), run.site.objective.criterion == "step"
    served = -summary["step_reward"] if step else summary["lateness_cost"] + summary["energy_cost"]
    return served + price_of_leaving_out(run.site) * (summary["missions"] - summary["done"])


@pytest.mark.parametrize("seed", range(60))
def test_every_method_is_feasible_and_the_central_ones_find_the_optimum(seed):
    site, missions = batch(seed)
    optimum = brute_force(site, missions)
    for method in ("exact", "mip", "search", "auction"):
        run = plan_batch(site, missions, dated=False, method=method, time_limit_s=120)
        assert score_schedule(site, run.outcomes, dated=False)[1] == [], method
        assert all(outcome.reason for outcome in run.outcomes if outcome.status != "done")
        if method == "auction" and not run.extra_figures["optimal"]:
            assert cost_of(run) >= optimum - 1e-4
        else:
            assert cost_of(run) == pytest.approx(optimum, abs=1e-4), method
        # With a margin, the program leaves out the energy of waiting, and may prove less.
        if method == "exact" or (method == "mip" and not site.auction.set_off_margin_s):
            assert run.extra_figures["optimal"], method


@pytest.mark.parametrize("seed", range(24))
def test_the_exact_methods_need_no_good_plan_to_start_from(seed):
    from auctioneer.analysis.planning import exact, highs
    from auctioneer.analysis.planning.batch import _Batch

    site, missions = batch(seed)
    site = dataclasses.replace(site, auction=replace(site.auction, set_off_margin_s=0.0))
    now = min(mission.requested for mission in missions)
    posed = _Batch(site, fleet_at(site, now, dated=False), missions, 0.0, inf)
    nothing = [[] for _ in site.robots]
    by_subsets = exact.solve(posed.problem, inf, nothing, posed.loss(nothing))
    by_program = highs.improve(posed.problem, nothing, posed.loss(nothing) + 1, inf)
    assert posed.loss(by_subsets.routes) == pytest.approx(by_subsets.bound, abs=1e-4)
    assert posed.loss(by_program.routes) == pytest.approx(by_subsets.bound, abs=1e-3)
    assert by_program.bound == pytest.approx(by_subsets.bound, abs=1e-3)
