"""What made a mission take longer than it would have alone, in an empty building."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from auctioneer.analysis.results.figures import Served, served
from auctioneer.analysis.results.holdups import Holdup
from auctioneer.analysis.results.run import Crossing
from auctioneer.analysis.results.timeline import Span, aboard, between
from auctioneer.analysis.results.tours import Halt, halts, least_seconds
from auctioneer.wording import duration
from common.files.problems import counted
from common.model.stops import Stop
from common.model.vehicle import Vehicle

# Keeps the ends of a crossing between the stops that it has no time to spare from.
NUDGE_S = 1e-3
HOLDUP_WORDS = {
    "queue": ("Queue for a way", "queueing for {}"),
    "person": ("Confirmation", "waiting for a person at {}"),
    "pause": ("Fleet paused", "paused"),
}


class Cause(NamedTuple):
    label: str
    seconds: float
    detail: str


class Doings(NamedTuple):
    """One robot's, each in order of time."""

    # None for a robot of a live fleet that the site file does not list.
    vehicle: Vehicle | None
    lane: Sequence[Span]
    holdups: Sequence[Holdup]
    crossings: Sequence[Crossing]

    def held(self, start: float, end: float) -> list[Cause]:
        by_kind: dict[str, list[tuple[Holdup, float]]] = defaultdict(list)
        for holdup, held_s in between(self.holdups, start, end):
            by_kind[holdup.kind].append((holdup, held_s))
        causes = []
        for kind, own in by_kind.items():
            label, what = HOLDUP_WORDS[kind]
            where = " and ".join(dict.fromkeys(holdup.where for holdup, _ in own))
            causes.append(Cause(label, sum(held_s for _, held_s in own), what.format(where)))
        return causes


def causes_under_way(done: Served, nominal_s: float, doings: Doings) -> list[Cause]:
    """Their seconds add up to the time that it took beyond `nominal_s`."""
    spans = between(doings.lane, done.start, done.end)
    company = served({o.mission.id: o for span, _ in spans for o in aboard(span)}.values())
    route = [h for h in halts(company) if done.start <= (h.start + h.end) / 2 <= done.end]
    others = counted(len({h.stop.mission.id for h in route} - {done.mission.id}), "other load")
    crossings = [one for one, _ in between(doings.crossings, done.start, done.end)]
    ways = " and ".join(dict.fromkeys(one.way for one in crossings))
    driven = sorted([*route, *_waypoints(done, crossings)], key=lambda halt: halt.start + halt.end)
    tour_s = max(_least_s(doings.vehicle, route), nominal_s)
    parts = [
        *(
            (label, held_s, "Under way, it spent", f" {what}.")
            for label, held_s, what in doings.held(done.start, done.end)
        ),
        ("Other loads", tour_s - nominal_s, f"Stops and detours for {others} took", "."),
        ("Went round", _least_s(doings.vehicle, driven) - tour_s, f"Going by {ways} added", "."),
        ("Overran", done.end - done.start, "The work took", " longer than planned."),
    ]
    left_s, causes = done.end - done.start - nominal_s, []
    for label, most_s, before, after in parts:
        seconds = min(max(most_s, 0.0), left_s)
        causes.append(Cause(label, seconds, f"{before} {duration(seconds)}{after}"))
        left_s -= seconds
    return causes


def _waypoints(done: Served, crossings: Sequence[Crossing]) -> list[Halt]:
    """Calls on the way have no times, so for a mission with those the route is not known."""
    return [
        Halt(Stop(done.mission, 1, "call", place, 0.0, done.start), at, at)
        for one in (() if done.mission.stops else crossings)
        for place, at in ((one.origin, one.start + NUDGE_S), (one.destination, one.end - NUDGE_S))
    ]


def _least_s(vehicle: Vehicle | None, route: Sequence[Halt]) -> float:
    """A live fleet may have had places that the site file no longer has."""
    if route and vehicle and all(halt.stop.place in vehicle.map.index for halt in route):
        return least_seconds(vehicle, route)
    return 0.0
