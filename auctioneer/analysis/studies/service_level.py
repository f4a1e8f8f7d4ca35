"""A service level: what share of which missions must be on time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from auctioneer.analysis.results.figures import ON_TIME_TOLERANCE_S, Summary, served, summarise
from auctioneer.analysis.results.run import Run
from auctioneer.analysis.results.terminal import unserved_lines
from auctioneer.analysis.studies.hourly import need_by_hour
from auctioneer.wording import duration
from common.model.mission import Mission

# So that 19 of 20 meets 95%, whatever the rounding.
SHARE_TOLERANCE = 1e-9


@dataclass(frozen=True, kw_only=True)
class ServiceLevel:
    share: float
    # Empty means all.
    priorities: tuple[str, ...] = ()
    families: tuple[str, ...] = ()
    # How long after its due date a mission may end and still count.
    tolerance_s: float = 0.0

    def __str__(self) -> str:
        kinds = [" or ".join(names) for names in (self.priorities, self.families) if names]
        when = f"at most {duration(self.tolerance_s)} late" if self.tolerance_s else "on time"
        return " ".join([f"{self.share * 100:g}% of", *kinds, "missions", when])

    def covers(self, mission: Mission) -> bool:
        return (not self.priorities or mission.priority in self.priorities) and (
            not self.families or mission.family in self.families
        )

    def met_by(self, share: float) -> bool:
        return share >= self.share - SHARE_TOLERANCE

    def measure(self, run: Run) -> Summary:
        kept = {
            one.mission.id for one in served(run.outcomes) if self.in_time(one.mission, one.end)
        }
        covered = [outcome.mission.id for outcome in run.outcomes if self.covers(outcome.mission)]
        return {
            **summarise(run),
            "service": len(kept.intersection(covered)) / len(covered),
            "hours": need_by_hour(run, lambda m: m.id in kept if self.covers(m) else None),
            "not_done": unserved_lines(run),
        }

    def ceiling(self, missions: Sequence[Mission], quickest_s: Mapping[str, float]) -> float:
        """The share in time if the quickest robot stood ready at every origin."""
        covered = [mission for mission in missions if self.covers(mission)]
        return sum(self.in_time(m, m.release + quickest_s[m.id]) for m in covered) / len(covered)

    def in_time(self, mission: Mission, end: float) -> bool:
        return end <= mission.due + self.tolerance_s + ON_TIME_TOLERANCE_S
