"""Why a mission was late: its delay, split by what the time went on."""

from collections import defaultdict
from itertools import takewhile
from math import inf

from auctioneer.analysis.results.figures import Served
from auctioneer.analysis.results.holdups import holdups
from auctioneer.analysis.results.run import Run
from auctioneer.analysis.results.timeline import Activity, Span, aboard, between
from auctioneer.analysis.results.under_way import Cause, Doings, causes_under_way
from auctioneer.wording import duration, percent
from common.files.problems import counted
from common.model.vehicle import Vehicle

# Less than this is rounding, and not worth a mention.
LEAST_MENTIONED_S = 0.5
# With the robots that could have come this busy, no dispatcher had a better choice at hand.
SATURATED_SHARE = 0.9


class Causes:
    def __init__(self, run: Run, lanes: dict[str, list[Span]]) -> None:
        rules = run.site.rules(dated=run.dated)
        self._ends = {outcome.mission.id: outcome.end for outcome in run.outcomes}
        self._vehicles = {
            name: Vehicle(robot, run.site.map, rules) for name, robot in run.site.robots.items()
        }
        held, crossings = holdups(run), defaultdict(list)
        for crossing in sorted(run.passages, key=lambda one: one.start):
            crossings[crossing.robot].append(crossing)
        self._doings = {
            name: Doings(self._vehicles.get(name), lane, held.get(name, []), crossings[name])
            for name, lane in lanes.items()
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
            *(() if done.on_time else causes_under_way(done, nominal_s, self._doings[done.robot])),
        ]
        mentioned = [cause for cause in causes if cause.seconds >= LEAST_MENTIONED_S]
        return _ranked(mentioned or causes)[: len(mentioned) or 1]

    def _nominal_s(self, done: Served) -> float:
        vehicle = self._vehicles.get(done.robot)
        return min(vehicle.job(done.mission).duration_s if vehicle else inf, done.end - done.start)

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
        doings, spans = self._doings[done.robot], []
        spent: dict[Activity, float] = defaultdict(float)
        for span, span_s in between(doings.lane, since, done.start):
            held = doings.held(max(span.start, since), min(span.end, done.start))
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
            *doings.held(since, done.start),
        ]
        idle_s = done.start - since - sum(part.seconds for part in parts)
        return [*parts, Cause("Not dispatched", idle_s, "idle or out of the fleet")]

    def _load(self, done: Served, since: float) -> tuple[int, float]:
        able = {name for name, v in self._vehicles.items() if not v.unfit_for(done.mission)}
        able.add(done.robot)
        occupied_s = sum(
            span_s
            for name in sorted(able)
            for _, span_s in between(self._doings[name].lane, since, done.start)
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
