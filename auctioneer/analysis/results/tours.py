"""A robot's missions in a schedule, grouped by the trips on which they ride together."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from auctioneer.analysis.results.figures import Served
from common.model.stops import Stop, stops_of
from common.model.units import SECONDS_PER_HOUR
from common.model.vehicle import Vehicle

# Written times are rounded.
SLACK_S = 0.01


class Halt(NamedTuple):
    """A mission's first or last stop, at the time that its row gives it."""

    stop: Stop
    start: float
    end: float


class Tour(NamedTuple):
    """From a first loading until the robot is empty again."""

    # By their start.
    missions: list[Served]

    @property
    def first(self) -> Served:
        return self.missions[0]

    @property
    def last(self) -> Served:
        return max(self.missions, key=lambda done: done.end)


def tours(missions: Iterable[Served]) -> list[Tour]:
    """A mission with no `load` shares no tour, whatever it overlaps."""
    found: list[Tour] = []
    shared, until = Tour([]), -inf
    for done in sorted(missions, key=lambda done: (done.start, done.end)):
        if not done.mission.load:
            found.append(Tour([done]))
        elif done.start < until - SLACK_S:
            shared.missions.append(done)
            until = max(until, done.end)
        else:
            shared, until = Tour([done]), done.end
            found.append(shared)
    return found


def halts(missions: Iterable[Served]) -> list[Halt]:
    """In order of their middles, which the rounding of a neighbour's times cannot upset."""
    found = []
    for done in missions:
        first, *later = stops_of(done.mission)
        found.append(Halt(first, done.start, done.start + first.seconds if later else done.end))
        found += [Halt(last, done.end - last.seconds, done.end) for last in later[-1:]]
    return sorted(found, key=lambda halt: halt.start + halt.end)


def least_seconds(vehicle: Vehicle, route: Sequence[Halt]) -> float:
    """From the start of the first halt to the end of the last, with nothing in the way."""
    at = route[0].start + route[0].stop.seconds
    for before, (stop, _, _) in pairwise(route):
        at = max(at + vehicle.loaded.seconds(before.stop.place, stop.place), stop.release)
        at += stop.seconds
    return at - route[0].start


def work_wh(vehicle: Vehicle, tour: Tour) -> float:
    """As the evaluator counts it, so time that loads share counts once."""
    route, waiting_w = halts(tour.missions), vehicle.robot.power_w.waiting
    work_ws = waiting_w * sum(halt.stop.confirm_s for halt in route)
    if len(tour.missions) == 1:
        return vehicle.job(tour.first.mission).work_wh + work_ws / SECONDS_PER_HOUR
    for before, (stop, start, _) in pairwise(route):
        trip_s = vehicle.loaded.seconds(before.stop.place, stop.place)
        if trip_s == inf:
            return inf
        slack_s = max(start - stop.confirm_s - before.end - trip_s, 0.0)
        work_ws += vehicle.trip_w(stop, loaded=True) * trip_s
        work_ws += waiting_w * min(slack_s, vehicle.rules.auction.set_off_margin_s)
    return work_ws / SECONDS_PER_HOUR + sum(vehicle.stop_wh(halt.stop) for halt in route)
