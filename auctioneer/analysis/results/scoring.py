"""Someone else's schedule as a run: priced as written, and checked against the model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from auctioneer.analysis.results.feasibility import Leg, faults_of_order, faults_of_robot
from auctioneer.analysis.results.figures import Served, served
from auctioneer.analysis.results.run import EnergyUse, Move, Outcome, Run
from common.model.budget import DAY_S, allowance_wh, period_at
from common.model.site import Site
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle


def score_schedule(
    site: Site, outcomes: Sequence[Outcome], *, dated: bool, now: float | None = None
) -> tuple[Run, list[str]]:
    """The run, and each way in which it breaks the model. `now` is where the budget stands."""
    rules = site.rules(dated=dated)
    first_request = min((outcome.mission.requested for outcome in outcomes), default=0.0)
    now = first_request if now is None else now
    # As in a replay, a fleet is there from the trace's zero unless that lies days back.
    fleet_start = 0.0 if not dated and 0 <= first_request <= DAY_S else first_request
    moves, energy, faults = [], [], list(faults_of_order(outcomes))
    for name, sequence in _sequences(outcomes).items():
        vehicle = Vehicle(site.robots[name], site.map, rules)
        legs = list(_legs(vehicle, sequence, fleet_start))
        faults += faults_of_robot(vehicle, legs)
        moves += [_move(leg) for leg in legs if 0 < leg.trip_s < inf]
        work_wh = sum(_work_wh(vehicle, leg, first_request) for leg in legs)
        allowed_wh = allowance_wh(vehicle.robot, rules, now)
        energy.append(EnergyUse(name, period_at(rules, now)[0], now, work_wh, allowed_wh))
    run = Run(
        site=site, method="score", dated=dated, outcomes=list(outcomes), moves=moves, energy=energy
    )
    return run, faults


def _sequences(outcomes: Sequence[Outcome]) -> dict[str, list[Served]]:
    sequences = defaultdict(list)
    for done in sorted(served(outcomes), key=lambda done: (done.robot, done.start, done.end)):
        sequences[done.robot].append(done)
    return sequences


def _legs(vehicle: Vehicle, sequence: list[Served], fleet_start: float) -> Iterator[Leg]:
    place, free_at = vehicle.robot.place, fleet_start + vehicle.robot.ready_s
    before = None
    for done in sequence:
        yield Leg(done, before, place, free_at, vehicle.empty.seconds(place, done.mission.origin))
        # A long mission can overlap several that follow it.
        if before is None or done.end >= before.end:
            before, place, free_at = done, done.mission.destination, done.end


def _move(leg: Leg) -> Move:
    done = leg.done
    return Move(done.robot, leg.place, done.mission.origin, done.start - leg.trip_s, done.start)


def _work_wh(vehicle: Vehicle, leg: Leg, first_request: float) -> float:
    """As the evaluator counts it. What has no path is a fault, and adds nothing here."""
    ready_at = leg.free_at if leg.before else first_request + vehicle.robot.ready_s
    slack_s = max(leg.done.start - ready_at - leg.trip_s, 0.0)
    waiting_s = min(slack_s, vehicle.rules.auction.set_off_margin_s)
    parts_wh = (
        vehicle.job(leg.done.mission).work_wh,
        vehicle.empty_wh(leg.trip_s),
        vehicle.robot.power_w.waiting * waiting_s / SECONDS_PER_HOUR,
    )
    return sum(part_wh for part_wh in parts_wh if part_wh < inf)
