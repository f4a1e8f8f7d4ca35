"""Why a mission was late: its delay, split by what the time went on."""

from collections import defaultdict
from itertools import takewhile
from math import inf
from typing import NamedTuple

from auctioneer.analysis.results.figures import Served
from auctioneer.analysis.results.run import Run
from auctioneer.analysis.results.timeline import Activity, Span, between
from auctioneer.wording import duration, percent
from common.files.problems import counted
from common.model.vehicle import Vehicle

# Less than this is rounding, and not worth a mention.
LEAST_MENTIONED_S = 0.5
# With the robots that could have come this busy, no dispatcher had a better choice at hand.
SATURATED_SHARE = 0.9


class Cause(NamedTuple):
    label: str
    seconds: float
    detail: str


class Causes:
    def __init__(self, run: Run, lanes: dict[str, list[Span]]) -> None:
        rules = run.site.rules(dated=run.dated)
        self._lanes = lanes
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
        overrun_s = 0.0 if done.on_time else done.end - done.start - nominal_s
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
            Cause(
                "Overran", overrun_s, f"The work took {duration(overrun_s)} longer than planned."
            ),
        ]
        causes.sort(key=lambda cause: -cause.seconds)
        return [cause for cause in causes if cause.seconds >= LEAST_MENTIONED_S] or causes[:1]

    def _nominal_s(self, done: Served) -> float:
        vehicle = self._vehicles.get(done.robot)
        return min(vehicle.job(done.mission).duration_s if vehicle else inf, done.end - done.start)

    def _no_robot(self, done: Served, late_s: float, predecessor_end: float | None) -> Cause:
        """What its robot did from the moment at which the mission could have started."""
        since = max(done.mission.release, -inf if predecessor_end is None else predecessor_end)
        waited_s = done.start - since
        spans = between(self._lanes[done.robot], since, done.start)
        spent: dict[Activity, float] = defaultdict(float)
        for span in spans:
            spent[span.activity] += span.end - span.start
        ahead = counted(sum(span.activity == Activity.MISSION for span in spans), "other mission")
        # Empty trips between other missions belong to the queue; those after, to the approach.
        since_last = takewhile(lambda span: span.activity != Activity.MISSION, reversed(spans))
        approach_s = sum(s.end - s.start for s in since_last if s.activity == Activity.EMPTY)
        queue_s = spent[Activity.MISSION] + spent[Activity.EMPTY] - approach_s
        idle_s = waited_s - queue_s - approach_s - spent[Activity.CHARGING]
        parts = [
            Cause("Queued", queue_s, f"on {ahead}"),
            Cause("Robot far away", approach_s, f"driving to {done.mission.origin}"),
            Cause("Charging", spent[Activity.CHARGING], "charging"),
            Cause("Not dispatched", idle_s, "idle or out of the fleet"),
        ]
        parts.sort(key=lambda part: -part.seconds)
        told = [f"{duration(s)} {what}" for _, s, what in parts if s >= LEAST_MENTIONED_S]
        label = parts[0].label
        detail = f"While it waited, {done.robot} spent {', '.join(told) or 'a moment'}."
        if label == "Queued" and waited_s > 0:
            able, busy = self._load(done, since)
            label = "Fleet busy" if busy >= SATURATED_SHARE else label
            if able > 1:
                detail += f" The {able} robots able to do it were {percent(busy)} occupied."
            else:
                detail += " No other robot can do it."
        return Cause(label, late_s, detail)

    def _load(self, done: Served, since: float) -> tuple[int, float]:
        able = {name for name, v in self._vehicles.items() if not v.unfit_for(done.mission)}
        able.add(done.robot)
        occupied_s = sum(
            span.end - span.start
            for name in sorted(able)
            for span in between(self._lanes[name], since, done.start)
        )
        return len(able), occupied_s / len(able) / (done.start - since)
