"""The robot's recent missions, kept for an auctioneer whose state is a restored backup."""

from collections.abc import Iterable

from common.wire.attempts import Deed, Recollection, Report
from common.wire.messages import Welcome
from robot_agent.core.memory import Attempt

# Some days of work.
KEPT = 500


class Deeds:
    def __init__(self, kept: Recollection | None) -> None:
        self.kept = kept
        self.asked_since: float | None = None

    def join(self, welcome: Welcome) -> None:
        self.kept = self.kept or Recollection(since=welcome.now)
        self.asked_since = welcome.recall_since

    def add(self, attempt: Attempt, report: Report) -> None:
        if self.kept is None or report.result in ("unstarted", "returned"):
            return
        since, deeds = self.kept.since, self.kept.deeds
        if len(deeds) >= KEPT:
            since, deeds = max(since, deeds[0].done_at or deeds[0].start), deeds[1:]
        done_at = (report.end or attempt.start) if report.result == "done" else None
        self.kept = Recollection(since, (*deeds, _deed(attempt, done_at)))

    def tell(self, running: Iterable[Attempt]) -> Recollection | None:
        if self.kept is None or (asked := self.asked_since) is None:
            return None
        deeds = (*self.kept.deeds, *(_deed(attempt, None) for attempt in running))
        recent = (deed for deed in deeds if max(deed.requested, deed.start) >= asked)
        return Recollection(self.kept.since, tuple(recent))


def _deed(attempt: Attempt, done_at: float | None) -> Deed:
    mission = attempt.mission
    return Deed(mission.id, attempt.ticket.token, mission.requested, attempt.start, done_at)
