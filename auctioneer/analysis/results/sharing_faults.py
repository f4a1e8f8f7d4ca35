"""The ways in which missions that ride together can break the model."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import fsum, inf

from auctioneer.analysis.results.figures import Served
from auctioneer.analysis.results.tours import SLACK_S, Halt, Tour, halts
from auctioneer.wording import exact_seconds
from common.model.vehicle import ROOM_TOLERANCE, Vehicle

DOING = {"load": "loading", "unload": "unloading", "work": "work"}


def faults_of_sharing(vehicle: Vehicle, tour: Tour) -> Iterator[str]:
    yield from _of_room(vehicle, tour.missions)
    route = halts(tour.missions)
    for before, halt in pairwise(route):
        if fault := _of_step(vehicle, before, halt):
            yield f"{halt.stop.mission.id}: {fault}"
    for halt in route:
        if (short_s := halt.stop.seconds - (halt.end - halt.start)) > SLACK_S:
            short = exact_seconds(short_s)
            yield f"{halt.stop.mission.id}: is given {short} too little for its work"
    for done in tour.missions:
        if done.mission.stops and (place := _missed_call(vehicle, done, route)):
            yield f"{done.mission.id}: leaves {done.robot} no time to call at {place}"


def _of_room(vehicle: Vehicle, missions: Sequence[Served]) -> Iterator[str]:
    robot = vehicle.robot
    aboard: list[Served] = []
    for done in missions:
        aboard, mission = [one for one in aboard if one.end - done.start > SLACK_S], done.mission
        for other in (one.mission for one in aboard):
            if other.family in mission.apart_from or mission.family in other.apart_from:
                kept = f"{mission.family} must be kept apart from {other.family}"
                yield f"{mission.id}: rides with {other.id} on {robot.id}, but {kept}"
        aboard.append(done)
        if (
            load := fsum(one.mission.load or 0.0 for one in aboard)
        ) > robot.capacity + ROOM_TOLERANCE:
            over = f"load to {load:g}, and it holds {robot.capacity:g}"
            yield f"{mission.id}: brings {robot.id}'s {over}"


def _of_step(vehicle: Vehicle, before: Halt, halt: Halt) -> str | None:
    robot, here, there = vehicle.robot.id, before.stop.place, halt.stop.place
    doing, gap_s = DOING[halt.stop.kind], halt.start - before.end
    trip_s = vehicle.loaded.seconds(here, there)
    if gap_s < -SLACK_S:
        other = f"the {DOING[before.stop.kind]} of {before.stop.mission.id}"
        return f"its {doing} overlaps {other} on {robot} by {exact_seconds(-gap_s)}"
    if trip_s == inf:
        return f"{robot} has no path from {here} to {there}"
    if (short_s := trip_s - gap_s) > SLACK_S:
        early = f"{exact_seconds(short_s)} before {robot} can get from {here} to {there}"
        return f"its {doing} begins {early}"
    return None


def _missed_call(vehicle: Vehicle, done: Served, route: Sequence[Halt]) -> str | None:
    """A schedule has no times for stops on the way, so each takes the first gap that it fits."""
    calls = list(done.mission.stops)
    own = [number for number, halt in enumerate(route) if halt.stop.mission is done.mission]
    for before, halt in pairwise(route[own[0] : own[-1] + 1]):
        place, at = before.stop.place, before.end
        while calls:
            at += vehicle.loaded.seconds(place, calls[0])
            if at + vehicle.loaded.seconds(calls[0], halt.stop.place) > halt.start + SLACK_S:
                break
            place = calls.pop(0)
    return calls[0] if calls else None
