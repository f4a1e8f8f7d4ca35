"""The site file of a draft, and the figures in it that the log can suggest."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, inf

from auctioneer.inputs.toml_lines import comment, key, pair
from auctioneer.inputs.traces.missions import Trace
from common.files.robot_entries import MAX_ROBOTS
from common.model.mission import Mission
from common.model.site import Site
from common.model.units import SECONDS_PER_HOUR

USUAL_SLACK_S = 900
# The share of the log's own jobs that the guessed slack puts on time.
ON_TIME_TODAY = 0.95
# Of its time, a busy robot spends about this much on missions.
LOADED_SHARE = 0.6


@dataclass
class SiteText:
    name: str
    map_lines: list[str]
    families: list[str]
    priorities: dict[str, tuple[float, str]]
    capabilities: list[str]
    place: str
    has_due_dates: bool
    slack: tuple[int, str] = (USUAL_SLACK_S, "the log does not say when a job is late")
    fleet: tuple[int, str] = (1, "")

    def toml(self) -> str:
        lines = [
            comment("Drafted by `auctioneer init`. Each guess says what it rests on."),
            pair("name", self.name),
            pair(
                "timezone", "UTC", "guess: it matters only when the clocks change, or with offsets"
            ),
            "",
            *self.map_lines,
        ]
        if self.priorities:
            weights = self.priorities.items()
            lines += ["", "[priorities]", *(pair(n, w, f"guess: {why}") for n, (w, why) in weights)]
        for family in self.families:
            lines += ["", f"[families.{key(family)}]"]
            lines.append(pair("service_s", 0, "guess: handling at the origin, if the log has none"))
            if self.has_due_dates:
                lines.append(pair("penalties", [0, 0, 1, 1], "guess: only a late end costs"))
            lines.append(pair("start_grace_s", self.slack[0], "guess: as end_slack_s"))
            lines.append(pair("end_slack_s", self.slack[0], f"guess: {self.slack[1]}"))
        lines += [
            "",
            "[[robots]]",
            pair("id", "robot"),
            pair("count", self.fleet[0], f"guess: {self.fleet[1]}"),
            pair("place", self.place, "guess: the commonest origin"),
            pair("speed_empty", 1.0, "guess: m/s; at 1, trips take what a table of times says"),
            *([pair("capabilities", self.capabilities)] if self.capabilities else []),
            comment('shifts = ["07:00-15:00"]'),
        ]
        return "\n".join([*lines, ""])

    def learn(self, site: Site, trace: Trace) -> None:
        """From the log as an earlier draft reads it."""
        router = site.map.router(1.0)

        def nominal_s(mission: Mission) -> float:
            trips_s = (router.seconds(*leg) for leg in pairwise(mission.route))
            return mission.service_s + mission.drop_s + sum(s for s in trips_s if s < inf)

        ends = {name: end for name, (_, end) in trace.actuals.items() if end is not None}
        logged = [m for m in trace.missions if m.id in ends and not self.has_due_dates]
        if over_s := sorted(ends[m.id] - m.preferred_start - nominal_s(m) for m in logged):
            slack_s = over_s[ceil(ON_TIME_TODAY * len(over_s)) - 1]
            why = f"with this, {ON_TIME_TODAY:.0%} of the log's own jobs were on time"
            self.slack = max(ceil(slack_s / 60), 1) * 60, why
        work_s: dict[float, float] = defaultdict(float)
        allowed_s = sorted(m.due - m.release for m in trace.missions)[len(trace.missions) // 2]
        window_s = max(allowed_s, SECONDS_PER_HOUR)
        for mission in trace.missions:
            work_s[mission.release // window_s] += nominal_s(mission)
        needed = ceil(max(work_s.values()) / window_s / LOADED_SHARE)
        least = max([1, *(1 + len(crew) for crew in trace.crews.values())])
        why = "from the busiest hours' work; `auctioneer size` finds the number"
        self.fleet = min(max(needed, least), len(trace.missions), MAX_ROBOTS), why
        self.place = Counter(mission.origin for mission in trace.missions).most_common(1)[0][0]
