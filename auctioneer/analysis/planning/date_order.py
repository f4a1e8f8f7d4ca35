"""A plan in next to no time, for when an auction is cut short."""

from collections.abc import Sequence
from math import inf

from auctioneer.analysis.planning.proposal import Fleet
from common.model.mission import Mission
from common.model.schedule import Outset, evaluate
from common.model.stops import stops_of
from common.model.vehicle import Vehicle


def in_date_order(fleet: Fleet, missions: Sequence[Mission]) -> list[list[Mission]]:
    """Each goes to the lowest bid for the end of a plan; no other position is tried."""
    vehicles, outsets = [vehicle for vehicle, _ in fleet], [outset for _, outset in fleet]
    sequences: list[list[Mission]] = [[] for _ in fleet]
    limit = vehicles[0].rules.objective.rejection_cost
    for mission in sorted(missions, key=lambda mission: mission.preferred_start):
        bids = [
            (schedule.cost, schedule.effort_s, number)
            for number, vehicle in enumerate(vehicles)
            if not vehicle.unfit_for(mission)
            for schedule in [evaluate(vehicle, outsets[number], stops_of(mission), charging=False)]
        ]
        cost, _, winner = min(bids, default=(inf, 0.0, 0))
        if cost < inf and (limit is None or cost <= limit):
            sequences[winner].append(mission)
            outsets[winner] = _after(vehicles[winner], outsets[winner], mission)
    return sequences


def _after(vehicle: Vehicle, outset: Outset, mission: Mission) -> Outset:
    schedule = evaluate(vehicle, outset, stops_of(mission), charging=False)
    last, allowance_wh = schedule.visits[-1], max(outset.allowance_wh - schedule.work_wh, 0.0)
    return Outset(last.stop.place, last.end, schedule.charge_wh, allowance_wh)
