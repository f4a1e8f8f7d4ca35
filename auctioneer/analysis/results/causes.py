"""Why a mission was late: its delay, split by what the time went on."""

from collections import defaultdict
from itertools import takewhile
from math import inf
from typing import NamedTuple

from auctioneer.analysis.results.figures import Served, served
from auctioneer.analysis.results.holdups import Holdup, holdups
from auctioneer.analysis.results.run import Run
from auctioneer.analysis.results.timeline import Activity, Span, aboard, between
from auctioneer.analysis.results.tours import halts, least_seconds
from auctioneer.wording import duration, percent
from common.files.problems import counted
from common.model.vehicle import Vehicle

# Less than this is rounding, and not worth a mention.
LEAST_MENTIONED_S = 0.5
# With the robots that could have come this busy, no dispatcher had a better choice at hand.
SATURATED_SHARE = 0.9
HOLDUP_WORDS = {
    "queue": ("Queue for a way", "queueing for {}"),
    "person": ("Confirmation", "waiting for a person at {}"),
    "pause": ("Fleet paused", "paused"),
}


class Cause(NamedTuple):
    label: str
    seconds: float
    detail: str


class Causes:
    def __init__(self, run: Run, lanes: dict[str, list[Span]]) -> None:
        rules = run.site.rules(dated=run.dated)
        self._lanes = lanes
        self._holdups = holdups(run)
        self._ends = {outcome.mission.id: outcome.end for outcome in run.outcomes}
        self._vehicles = {
            name: Vehicle(robot, run.site.map, rules) for name, robot in run.site.robots.items()
        }

    def of(self, done: Served) -> list[Cause]:
        """The weightiest first. Their seconds add up to the delay."""
        mission = done.mission
        nominal_s = self._nominal_s(done)
        needed_by = min(mission.preferred_start, mission.due - nominal_s)
        possible = max(mission.release, needed_by)
        predecessor_end = self._ends.get(mission.after or "")
        free = possible if predecessor_end is None else max(possible, predecessor_end)
        causes = [
            Cause(
                "Dates too tight",
                possible - needed_by,
                f"Even the soonest start allowed was {duration(possible - needed_by)} too late.",
            ),
            Cause(
                "Earlier mission",
                free - possible,
                f"It had to wait {duration(free - possible)} for {mission.after} to end.",
            ),
            self._no_robot(done, done.start - free, predecessor_end),
            *(() if done.on_time else self._on_the_way(done, nominal_s)),
        ]
        mentioned = [cause for cause in causes if cause.seconds >= LEAST_MENTIONED_S]
        return _ranked(mentioned or causes)[: len(mentioned) or 1]

    def _nominal_s(self, done: Served) -> float:
        vehicle = self._vehicles.get(done.robot)
        return min(vehicle.job(done.mission).duration_s if vehicle else inf, done.end - done.start)

    def _on_the_way(self, done: Served, nominal_s: float) -> list[Cause]:
        """What made it take longer than it would have alone, in an empty building."""
        left_s, causes = done.end - done.start - nominal_s, []
        for label, held_s, what in self._held(done.robot, done.start, done.end):
            detail = f"Under way, it spent {duration(held_s)} {what}."
            causes.append(Cause(label, min(held_s, left_s), detail))
            left_s -= causes[-1].seconds
        others, tour_s = self._shared(done)
        shared_s = min(max(tour_s - nominal_s, 0.0), left_s)
        left_s -= shared_s
        detours = (
            f"Stops and detours for {counted(others, 'other load')} took {duration(shared_s)}."
        )
        return [
            *causes,
            Cause("Other loads", shared_s, detours),
            Cause("Overran", left_s, f"The work took {duration(left_s)} longer than planned."),
        ]

    def _shared(self, done: Served) -> tuple[int, float]:
        """How many other loads were served on its way, and the least time for all those stops."""
        spans = between(self._lanes[done.robot], done.start, done.end)
        company = served({o.mission.id: o for span, _ in spans for o in aboard(span)}.values())
        route = [h for h in halts(company) if done.start <= (h.start + h.end) / 2 <= done.end]
        others = {halt.stop.mission.id for halt in route} - {done.mission.id}
        vehicle = self._vehicles.get(done.robot)
        # A live fleet may have had robots and places that the site file no longer lists.
        if others and vehicle and all(halt.stop.place in vehicle.map.index for halt in route):
            return len(others), least_seconds(vehicle, route)
        return 0, 0.0

    def _no_robot(self, done: Served, late_s: float, predecessor_end: float | None) -> Cause:
        """What its robot did from the moment at which the mission could have started."""
        since = max(done.mission.release, -inf if predecessor_end is None else predecessor_end)
        parts = sorted(self._waited(done, since), key=lambda part: -part.seconds)
        told = [f"{duration(s)} {what}" for _, s, what in parts if s >= LEAST_MENTIONED_S]
        label = parts[0].label
        detail = f"While it waited, {done.robot} spent {', '.join(told) or 'a moment'}."
        if label == "Queued" and done.start > since:
            able, busy = self._load(done, since)
            label = "Fleet busy" if busy >= SATURATED_SHARE else label
            if able > 1:
                detail += f" The {able} robots able to do it were {percent(busy)} occupied."
            else:
                detail += " No other robot can do it."
        return Cause(label, late_s, detail)

    def _waited(self, done: Served, since: float) -> list[Cause]:
        spans = []
        spent: dict[Activity, float] = defaultdict(float)
        for span, span_s in between(self._lanes[done.robot], since, done.start):
            held = self._held(done.robot, max(span.start, since), min(span.end, done.start))
            spans.append((span, span_s - sum(part.seconds for part in held)))
            spent[span.activity] += spans[-1][1]
        ahead = {outcome.mission.id for span, _ in spans for outcome in aboard(span)}
        # Empty trips between other missions belong to the queue; those after, to the approach.
        since_last = takewhile(lambda one: not aboard(one[0]), reversed(spans))
        approach_s = sum(s for span, s in since_last if span.activity == Activity.EMPTY)
        queue_s = spent[Activity.MISSION] + spent[Activity.EMPTY] - approach_s
        parts = [
            Cause("Queued", queue_s, f"on {counted(len(ahead), 'other mission')}"),
            Cause("Robot far away", approach_s, f"driving to {done.mission.origin}"),
            Cause("Charging", spent[Activity.CHARGING], "charging"),
            *self._held(done.robot, since, done.start),
        ]
        idle_s = done.start - since - sum(part.seconds for part in parts)
        return [*parts, Cause("Not dispatched", idle_s, "idle or out of the fleet")]

    def _held(self, robot: str, start: float, end: float) -> list[Cause]:
        by_kind: dict[str, list[tuple[Holdup, float]]] = defaultdict(list)
        for holdup, held_s in between(self._holdups.get(robot, []), start, end):
            by_kind[holdup.kind].append((holdup, held_s))
        causes = []
        for kind, own in by_kind.items():
            label, what = HOLDUP_WORDS[kind]
            where = " and ".join(dict.fromkeys(holdup.where for holdup, _ in own))
            causes.append(Cause(label, sum(held_s for _, held_s in own), what.format(where)))
        return causes

    def _load(self, done: Served, since: float) -> tuple[int, float]:
        able = {name for name, v in self._vehicles.items() if not v.unfit_for(done.mission)}
        able.add(done.robot)
        occupied_s = sum(
            span_s
            for name in sorted(able)
            for _, span_s in between(self._lanes[name], since, done.start)
        )
        return len(able), occupied_s / len(able) / (done.start - since)


def _ranked(causes: list[Cause]) -> list[Cause]:
    """A queue before the start and one after it are one cause."""
    merged: dict[str, Cause] = {}
    for cause in causes:
        if earlier := merged.get(cause.label):
            detail = f"{earlier.detail} {cause.detail}"
            merged[cause.label] = Cause(cause.label, earlier.seconds + cause.seconds, detail)
        else:
            merged[cause.label] = cause
    return sorted(merged.values(), key=lambda cause: -cause.seconds)
