"""Runs written out directly, for what shows or measures them."""

import random

from auctioneer.analysis.results.run import EnergyUse, Move, Outcome, Run
from tests.support.corridor import PLACES, corridor, mission, robot


def run_of(site, *outcomes, dated=False, **parts):
    return Run(site=site, method="auction", dated=dated, outcomes=list(outcomes), **parts)


def done(job, start, end, by="r1"):
    return Outcome(job, "done", by, start, end)


def long_run(missions, robots=20):
    """Each robot works without a break, and about one mission in ten is late."""
    draws = random.Random(0)
    site = corridor(*(robot(f"r{number:02}") for number in range(robots)))
    names = list(site.robots)
    free = dict.fromkeys(names, ("a", 0.0))
    outcomes, moves = [], []
    for number in range(missions):
        name = names[number % robots]
        place, at = free[name]
        origin, destination = draws.sample([other for other in PLACES if other != place], 2)
        start = at + site.map.router(1.0).seconds(place, origin)
        end = start + site.map.router(1.0).seconds(origin, destination)
        due = end + draws.uniform(-30, 270)
        job = mission(site, f"m{number}", origin, destination, at, preferred_start=start, due=due)
        outcomes.append(done(job, start, end, name))
        moves.append(Move(name, place, origin, at, start))
        free[name] = destination, end
    energy = [EnergyUse(name, 0.0, at, at / 36, at / 40) for name, (_, at) in free.items()]
    return run_of(site, *outcomes, moves=moves, energy=energy)
