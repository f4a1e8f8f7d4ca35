"""Keeping the plan and the attempts in step: starts, stops served, orders and failures."""

from common.model.stops import Stop
from common.wire.attempts import Custody, Grant, Served
from common.wire.messages import Assignment
from robot_agent.core.attempts import Attempts
from robot_agent.core.events import Act, StepEnded
from robot_agent.core.memory import Attempt
from robot_agent.core.pilot import Pilot
from robot_agent.core.plan import Plan


class Deliveries:
    def __init__(self, attempts: Attempts, plan: Plan, pilot: Pilot, now: float) -> None:
        self._attempts = attempts
        self._plan = plan
        self._pilot = pilot
        self._grants: dict[str, Grant] = {}
        self._confirmed: tuple[tuple[str, str], ...] = ()
        # The stop that someone has confirmed on the robot itself.
        self.pressed: Stop | None = None
        self._began = now
        for attempt in attempts.running.values():
            self._take_on(attempt, now)

    def _take_on(self, attempt: Attempt, now: float) -> None:
        stops = attempt.stops_left
        if attempt.acting:
            self._began = now if attempt.stops_served else attempt.start
            self._pilot.act(_act(attempt, stops[0], resume=True), self._began, now)
            stops = () if attempt.whole else stops[1:]
        if stops:
            self._plan.carry(stops)

    def take_assignment(self, assignment: Assignment, now: float) -> None:
        self._grants = {grant.ticket.token: grant for grant in assignment.grants}
        self._confirmed = assignment.confirmed
        for attempt in self._attempts.reconcile(assignment, now):
            self._take_on(attempt, now)

    @property
    def is_granted(self) -> bool:
        """Whether the start that it asks for may be made."""
        ticket = self._attempts.asking
        grant = self._grants.get(ticket.token) if ticket else None
        return grant is not None and grant.order == "go"

    def is_confirmed(self, stop: Stop) -> bool:
        on_record = (stop.mission.id, stop.confirm) in self._confirmed
        return stop.confirm is None or on_record or stop == self.pressed

    def begin(self, stop: Stop, now: float) -> None:
        """The plan's first stop. The first of a mission must have been granted."""
        attempts, name, self._began = self._attempts, stop.mission.id, now
        if stop.is_first and attempts.asking:
            whole = self._pilot.vehicle.handling == "whole missions"
            attempts.start(attempts.asking, stop.mission, now, whole=whole)
        if attempts.running[name].whole:
            self._plan.remove(name)
        else:
            self._plan.begin_first()
        self._pilot.act(_act(attempts.change(name, acting=True), stop, resume=False), now, now)

    def obey_orders(self) -> None:
        """An act is halted; what then follows depends on how it ends."""
        for name, attempt in list(self._attempts.running.items()):
            grant = self._grants.get(attempt.ticket.token)
            if grant is None or (grant.order == "return" and attempt.back):
                continue
            if grant.order == "go":
                if grant.not_before:
                    self._plan.postpone(name, grant.not_before)
            elif attempt.acting:
                self._pilot.halt()
            elif grant.order == "return":
                self._plan.carry(self._attempts.change(name, back=True).stops_left)
            else:
                self._plan.remove(name)
                self._attempts.end(name, "stopped", custody="robot")

    def end_act(self, act: Act, ended: StepEnded, now: float, reason: str) -> None:
        stop, attempts, name = act.stop, self._attempts, act.stop.mission.id
        by_button, self.pressed = stop == self.pressed, None
        if ended.result == "done":
            if not act.whole:
                attempts.serve(name, Served(stop.number, self._began, now, by_button))
            if stop.kind == "return":
                attempts.end(name, "stopped", custody="origin")
            elif stop.is_last or act.whole:
                attempts.end(name, "done", at=now)
            return
        self._plan.remove(name)
        if ended.nothing_on_board and stop.is_first:
            failed = ended.result == "failed"
            attempts.end(name, "returned" if failed else "stopped", reason=reason, custody="origin")
            return
        custody: Custody = "robot" if stop.kind == "call" else "unknown"
        arrived = act.whole and self._pilot.place == stop.mission.destination
        attempts.end(
            name, ended.result, at=now if arrived else None, reason=reason, custody=custody
        )

    def fail_to_reach(self, stop: Stop, reason: str) -> None:
        name = stop.mission.id
        if name in self._attempts.running:
            self._plan.remove(name)
            self._attempts.end(name, "failed", reason=reason, custody="robot")
        elif stop.mission in self._plan.unstarted:
            self._plan.hand_back(name, reason, failed=True)


def _act(attempt: Attempt, stop: Stop, *, resume: bool) -> Act:
    token = attempt.ticket.token
    return Act(stop, token if attempt.whole else f"{token}-{stop.number}", resume, attempt.whole)
