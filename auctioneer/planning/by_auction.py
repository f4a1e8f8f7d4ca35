"""The batch as the fleet would settle it."""

import time
from collections.abc import Sequence
from math import inf

from auctioneer.planning.proposal import Fleet
from auctioneer.replay.batch import settle_batch
from common.model.mission import Mission
from common.model.schedule import Outset, evaluate
from common.model.site import Site
from common.model.vehicle import Vehicle


def by_auction(
    site: Site, fleet: Fleet, missions: Sequence[Mission], stop_at: float
) -> list[list[Mission]]:
    rules = fleet[0][0].rules
    sequences = list(settle_batch(site, rules, missions, stop_at - time.monotonic()).values())
    if time.monotonic() >= stop_at:
        awarded = {mission.id for sequence in sequences for mission in sequence}
        _append(fleet, sequences, [m for m in missions if m.id not in awarded])
    return sequences


def _append(fleet: Fleet, sequences: list[list[Mission]], missions: list[Mission]) -> None:
    """With no time left for bids on every position, each goes to the end of some robot's plan."""
    vehicles = [vehicle for vehicle, _ in fleet]
    outsets = [_after(*robot, sequence) for robot, sequence in zip(fleet, sequences, strict=True)]
    limit = vehicles[0].rules.objective.rejection_cost
    for mission in sorted(missions, key=lambda mission: mission.due):
        bids = [
            (schedule.cost, schedule.effort_s, number)
            for number, vehicle in enumerate(vehicles)
            if not vehicle.unfit_for(mission)
            for schedule in [evaluate(vehicle, outsets[number], [mission], charging=False)]
        ]
        cost, _, winner = min(bids, default=(inf, 0.0, 0))
        if cost < inf and (limit is None or cost <= limit):
            sequences[winner].append(mission)
            outsets[winner] = _after(vehicles[winner], outsets[winner], [mission])


def _after(vehicle: Vehicle, outset: Outset, sequence: Sequence[Mission]) -> Outset:
    schedule = evaluate(vehicle, outset, sequence, charging=False)
    if not schedule.visits:
        return outset
    last, allowance_wh = schedule.visits[-1], max(outset.allowance_wh - schedule.work_wh, 0.0)
    return Outset(last.mission.destination, last.end, schedule.charge_wh, allowance_wh)
