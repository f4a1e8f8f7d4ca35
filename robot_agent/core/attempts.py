"""The robot's side of custody: asking for a start, each stop served, and reports."""

from itertools import count
from typing import Any

from msgspec.structs import replace

from common.model.mission import Mission
from common.model.units import MAX_TEXT_LENGTH
from common.wire.attempts import Custody, Report, Result, Served, Ticket
from common.wire.messages import Assignment
from robot_agent.core.deeds import Deeds
from robot_agent.core.memory import Attempt, Memory


class Attempts:
    def __init__(self, session: str, memory: Memory | None) -> None:
        self.session = session
        self._tokens = (f"{session}.{number}" for number in count(1))
        self.asking: Ticket | None = memory.asking if memory else None
        self.asked_at = 0.0
        self.running = {each.mission.id: each for each in (memory.attempts if memory else ())}
        self.reports: tuple[Report, ...] = memory.reports if memory else ()
        self.deeds = Deeds(memory.recollection if memory else None)
        # A start is remembered before it is made, so a remembered request was never acted on.
        self.stop_asking("the agent restarted before the start")

    @property
    def has_load_to_report(self) -> bool:
        reports = self.reports
        return bool(reports) and any(report.custody in ("robot", "unknown") for report in reports)

    def ask(self, mission: str, now: float) -> None:
        if self.asking is None:
            self.asking, self.asked_at = Ticket(mission, next(self._tokens)), now

    def stop_asking(self, reason: str) -> None:
        """The grant may be on its way, so the auctioneer must hear that it will not be used."""
        if self.asking:
            self.reports += (Report(self.asking, "unstarted", reason=reason),)
            self.asking = None

    def start(self, ticket: Ticket, mission: Mission, now: float, *, whole: bool) -> None:
        self.asking, self.running[mission.id] = None, Attempt(ticket, mission, now, whole=whole)

    def change(self, name: str, **changes: Any) -> Attempt:
        self.running[name] = replace(self.running[name], **changes)
        return self.running[name]

    def serve(self, name: str, served: Served) -> None:
        self.change(name, served=(*self.running[name].served, served), acting=False)

    def end(
        self,
        name: str,
        result: Result,
        *,
        at: float | None = None,
        reason: str = "",
        custody: Custody | None = None,
    ) -> None:
        attempt = self.running.pop(name)
        custody = None if attempt.mission.is_in_place else custody
        why = reason[:MAX_TEXT_LENGTH]
        report = Report(attempt.ticket, result, attempt.start, at, why, attempt.served, custody)
        self.reports += (report,)
        self.deeds.add(attempt, report)

    def reconcile(self, assignment: Assignment, now: float) -> list[Attempt]:
        """Returns the loads on board that it is now to take on again."""
        self.deeds.asked_since = assignment.recall_since
        known = [self.asking, *[each.ticket for each in self.running.values()]]
        known += [report.ticket for report in self.reports]
        taken_on = []
        for grant in assignment.grants:
            name = grant.ticket.mission
            if grant.ticket in known:
                continue
            if grant.mission and grant.session == self.session and name not in self.running:
                self.running[name] = Attempt(grant.ticket, grant.mission, now, grant.served)
                taken_on.append(self.running[name])
            else:
                why = "a new run of its agent does not know how far the mission got"
                self.reports += (Report(grant.ticket, "unknown", reason=why),)
        self.reports = tuple(r for r in self.reports if r.ticket.token not in assignment.received)
        return taken_on
