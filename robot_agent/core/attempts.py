"""The robot's side of the start grant: asking, running, and reports not yet on record."""

from itertools import count

from common.model.mission import Mission
from common.model.units import MAX_TEXT_LENGTH
from common.wire.messages import Assignment, Report, Result, Ticket
from robot_agent.core.events import Attempt, Memory


class Attempts:
    def __init__(self, session: str, memory: Memory | None) -> None:
        self._tokens = (f"{session}.{number}" for number in count(1))
        self.asking: Ticket | None = memory.asking if memory else None
        self.running: Attempt | None = memory.running if memory else None
        self.reports: tuple[Report, ...] = memory.reports if memory else ()
        # A start is remembered before it is made, so a remembered request was never acted on.
        self.stop_asking("the agent restarted before the start")

    def ask(self, mission: str) -> None:
        if self.asking is None:
            self.asking = Ticket(mission, next(self._tokens))

    def stop_asking(self, reason: str) -> None:
        """The grant may be on its way, so the auctioneer must hear that it will not be used."""
        if self.asking:
            self.reports += (Report(self.asking, "unstarted", reason=reason),)
            self.asking = None

    def start(self, ticket: Ticket, mission: Mission, now: float) -> Attempt:
        self.asking, self.running = None, Attempt(ticket, mission, now)
        return self.running

    def end(self, result: Result, end: float | None, reason: str) -> None:
        if attempt := self.running:
            report = Report(attempt.ticket, result, attempt.start, end, reason[:MAX_TEXT_LENGTH])
            self.reports, self.running = (*self.reports, report), None

    def reconcile(self, assignment: Assignment) -> None:
        grant, running = assignment.grant, self.running.ticket if self.running else None
        if grant and grant not in (self.asking, running, *(each.ticket for each in self.reports)):
            why = "a new run of its agent does not know how far the mission got"
            self.reports += (Report(grant, "unknown", reason=why),)
        self.reports = tuple(r for r in self.reports if r.ticket.token not in assignment.received)
