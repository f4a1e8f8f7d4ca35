"""From each robot's sequence to times, trips and a reason for each mission left out."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from auctioneer.analysis.results.run import EnergyUse, Move, Outcome, Run
from common.model.budget import allowance_wh, period_at
from common.model.criteria import timing_loss
from common.model.mission import Mission
from common.model.schedule import Outset, energy_of, evaluate
from common.model.site import Site
from common.model.stops import in_turn, stops_of
from common.model.vehicle import Vehicle

Fleet = Sequence[tuple[Vehicle, Outset]]
Sequences = Sequence[Sequence[Mission]]
CAUSES_NAMED = 3


def fleet_at(site: Site, now: float, *, dated: bool) -> Fleet:
    """A plan has no charging stops: each robot has what its battery holds."""
    rules = site.rules(dated=dated)
    return [
        (
            Vehicle(replace(robot, charge_w=0.0), site.map, rules, "one load"),
            Outset(
                robot.place,
                now + robot.ready_s,
                robot.initial_charge_wh,
                allowance_wh(robot, rules, now),
            ),
        )
        for robot in site.robots.values()
    ]


def loss_of(fleet: Fleet, sequences: Sequences, left_out: Mapping[Mission, float]) -> float:
    loss, unserved = 0.0, dict(left_out)
    for (vehicle, outset), sequence in zip(fleet, sequences, strict=True):
        schedule = evaluate(vehicle, outset, in_turn(sequence), charging=False)
        criterion = vehicle.rules.objective.criterion
        loss += schedule.energy_cost
        for first, last in schedule.spans():
            loss += timing_loss(criterion, first.stop.mission, first.start, last.end)
            del unserved[first.stop.mission]
    return loss + sum(unserved.values())


def as_run(
    site: Site,
    fleet: Fleet,
    sequences: Sequences,
    missions: Sequence[Mission],
    *,
    method: str,
    dated: bool,
) -> Run:
    served, moves, energy = {}, [], []
    for (vehicle, outset), sequence in zip(fleet, sequences, strict=True):
        schedule = evaluate(vehicle, outset, in_turn(sequence), charging=False)
        robot, place = vehicle.robot, outset.place
        for first, last in schedule.spans():
            mission, start, end = first.stop.mission, first.start, last.end
            served[mission.id] = Outcome(mission, "done", robot.id, start, end)
            if place != mission.origin:
                there_at = start - first.stop.confirm_s
                moves.append(
                    Move(robot.id, place, mission.origin, there_at - first.trip_s, there_at)
                )
            place = mission.destination
        now = outset.at - robot.ready_s
        period_start = period_at(vehicle.rules, now)[0]
        work_wh = energy_of(vehicle, outset.at, schedule.visits).work_wh
        energy.append(EnergyUse(robot.id, period_start, now, work_wh, outset.allowance_wh))
    return Run(
        site=site,
        method=method,
        dated=dated,
        outcomes=[served.get(m.id) or _left_out(site, fleet, m) for m in missions],
        moves=sorted(moves, key=lambda move: move.start),
        energy=energy,
    )


def why_not_next(vehicle: Vehicle, outset: Outset, mission: Mission) -> str | None:
    """Why this robot could not do the mission even if it had no other."""
    return vehicle.unfit_for(mission) or evaluate(vehicle, outset, stops_of(mission)).fault


def obstacle(fleet: Fleet, mission: Mission) -> str | None:
    """Why no robot could do the mission even if it had no other."""
    causes: dict[str, None] = {}
    for vehicle, outset in fleet:
        cause = why_not_next(vehicle, outset, mission)
        if cause is None:
            return None
        causes[cause.partition(";")[0]] = None
    return f"no robot can do it: {'; '.join(list(causes)[:CAUSES_NAMED]) or 'none is available'}"


def _left_out(site: Site, fleet: Fleet, mission: Mission) -> Outcome:
    if reason := obstacle(fleet, mission):
        return Outcome(mission, "waiting", reason=reason)
    if (limit := site.objective.rejection_cost) is not None:
        reason = f"serving it would add more than the rejection cost of {limit:g}"
        return Outcome(mission, "rejected", reason=reason)
    reason = "no robot has the energy or a path for it beside its other missions"
    return Outcome(mission, "waiting", reason=reason)
