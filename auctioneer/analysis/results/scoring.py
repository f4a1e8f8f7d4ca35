"""Someone else's schedule as a run: priced as written, and checked against the model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from auctioneer.analysis.results import blind_spots
from auctioneer.analysis.results.feasibility import Approach, faults_of_order, faults_of_robot
from auctioneer.analysis.results.figures import Served, served
from auctioneer.analysis.results.run import EnergyUse, Move, Outcome, Run
from auctioneer.analysis.results.tours import tours, work_wh
from common.model.budget import DAY_S, allowance_wh, period_at
from common.model.site import Site
from common.model.stops import stops_of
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
    for name, missions in _by_robot(outcomes).items():
        vehicle = Vehicle(site.robots[name], site.map, rules)
        approaches = list(_approaches(vehicle, missions, fleet_start))
        faults += faults_of_robot(vehicle, approaches)
        moves += [_move(approach) for approach in approaches if 0 < approach.trip_s < inf]
        spent_wh = sum(_work_wh(vehicle, approach, first_request) for approach in approaches)
        allowed_wh = allowance_wh(vehicle.robot, rules, now)
        energy.append(EnergyUse(name, period_at(rules, now)[0], now, spent_wh, allowed_wh))
    run = Run(
        site=site,
        method="score",
        dated=dated,
        outcomes=list(outcomes),
        moves=moves,
        energy=energy,
        assumptions=blind_spots.of_score(site),
    )
    return run, faults


def _by_robot(outcomes: Sequence[Outcome]) -> dict[str, list[Served]]:
    missions = defaultdict(list)
    for done in sorted(served(outcomes), key=lambda done: done.robot):
        missions[done.robot].append(done)
    return missions


def _approaches(vehicle: Vehicle, missions: list[Served], fleet_start: float) -> Iterator[Approach]:
    place, free_at = vehicle.robot.place, fleet_start + vehicle.robot.ready_s
    before = None
    for tour in tours(missions):
        trip_s = vehicle.empty.seconds(place, tour.first.mission.origin)
        yield Approach(tour, before, place, free_at, trip_s)
        # A long mission can overlap several that follow it.
        if before is None or tour.last.end >= before.end:
            before = tour.last
            place, free_at = before.mission.destination, before.end


def _move(approach: Approach) -> Move:
    done = approach.done
    return Move(
        done.robot, approach.place, done.mission.origin, done.start - approach.trip_s, done.start
    )


def _work_wh(vehicle: Vehicle, approach: Approach, first_request: float) -> float:
    """As the evaluator counts it. What has no path is a fault, and adds nothing here."""
    ready_at = approach.free_at if approach.before else first_request + vehicle.robot.ready_s
    confirm_s = stops_of(approach.done.mission)[0].confirm_s
    slack_s = max(approach.done.start - ready_at - approach.trip_s - confirm_s, 0.0)
    waiting_s = min(slack_s, vehicle.rules.auction.set_off_margin_s)
    parts_wh = (
        work_wh(vehicle, approach.tour),
        vehicle.empty_wh(approach.trip_s),
        vehicle.robot.power_w.waiting * waiting_s / SECONDS_PER_HOUR,
    )
    return sum(part_wh for part_wh in parts_wh if part_wh < inf)
