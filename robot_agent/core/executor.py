"""Turning the plan into steps for the robot, and the robot's reports back into the plan."""

from math import inf

from common.model.criteria import timing_loss
from common.model.schedule import Outset, Schedule, Visit
from common.model.vehicle import Vehicle
from common.wire.messages import Assignment
from robot_agent.core.attempts import Attempts
from robot_agent.core.events import CarryOut, Charge, GoTo, StepEnded
from robot_agent.core.goals import Goal, Recharge, Situation, Start, Stay, choose_goal
from robot_agent.core.pilot import Pilot
from robot_agent.core.plan import Plan

# After a failure the robot takes no work for this long, doubled with each one in a row.
FIRST_REST_S = 5.0
LONGEST_REST_S = 600.0
# How often the plan is re-timed while a step or a goal is overdue, or a grant is awaited.
RETIME_EVERY_S = 15.0
# A robot that ended a charge by itself is not asked to charge again at once.
RECHARGE_PAUSE_S = 30.0
# A delay is worth trading for when it adds this much to the plan's cost.
SETBACK_COST = 0.05


class Executor:
    def __init__(self, pilot: Pilot, attempts: Attempts, *, trading: bool) -> None:
        self.pilot = pilot
        self.attempts = attempts
        self.trading = trading
        self.plan = Plan(pilot.vehicle)
        self.schedule = Schedule()
        self.goal: Goal = Stay()
        self.chargers_free_at: dict[str, float] = {}
        self.driver_fault: str | None = None
        self.leaving = False
        self.setbacks = 0
        self.review_at = inf
        self._assignment: Assignment | None = None
        self._failures = 0
        self._last_failure = ""
        self._rest_until = self._recharge_from = self._unplugged_at = self._stay_until = -inf
        self._accepted_losses: dict[str, float] = {}

    @property
    def vehicle(self) -> Vehicle:
        return self.pilot.vehicle

    def outset(self, now: float) -> Outset:
        free_at, told = self.chargers_free_at, self._assignment
        if told and (told.full_chargers or told.charger):
            free_at = free_at | told.full_chargers
            free_at.pop(told.charger or "", None)
        return self.pilot.outset(now, free_at)

    def fault(self, now: float) -> str | None:
        resting = f"resting after a failure; {self._last_failure}"
        return self.driver_fault or (resting if now < self._rest_until else None)

    def change_vehicle(self, vehicle: Vehicle) -> None:
        if isinstance(self.pilot.step, GoTo) and vehicle.map is not self.vehicle.map:
            # Its way may be closed now: it sets off afresh from the next place.
            self.pilot.stop()
        self.pilot.change_vehicle(vehicle)
        self.plan.change_vehicle(vehicle)
        self.goal = self.goal if isinstance(self.goal, Start) else Stay()

    def shift_times(self, jump_s: float) -> None:
        self.pilot.shift_times(jump_s)
        self._rest_until += jump_s
        self._recharge_from += jump_s
        self._unplugged_at = self._stay_until = -inf

    def take_assignment(self, assignment: Assignment, now: float) -> None:
        self._assignment, attempts, plan = assignment, self.attempts, self.plan
        attempts.reconcile(assignment)
        ticket = attempts.asking
        if ticket and assignment.grant == ticket and assignment.stop != ticket.token:
            # The charge and the robot's health are checked once more, as they are now.
            self.review(now)
            if attempts.asking == ticket:
                attempt = attempts.start(ticket, plan.sequence[0], now)
                self.pilot.carry_out(CarryOut(attempt.mission, ticket.token), now, now)
                self.goal = Stay()
        if attempts.running and assignment.stop == attempts.running.ticket.token:
            self.pilot.stop()
        added = plan.keep_only(assignment.missions)
        if assignment.ordered:
            plan.follow_order(assignment.missions)
        elif added:
            outset = self.outset(now)
            plan.schedule(outset)
            for mission in added:
                plan.insert(mission, outset)

    def end_step(self, ended: StepEnded, now: float) -> None:
        step, was_stopped = self.pilot.step, self.pilot.stopping
        self.pilot.end_step(ended, now)
        failed = ended.result != "done" and not (ended.result == "stopped" and was_stopped)
        reason = ended.reason or (f"the robot reports: {ended.result}" if failed else "")
        if isinstance(step, CarryOut):
            arrived = ended.result == "done" or self.pilot.place == step.mission.destination
            self.attempts.end(ended.result, now if arrived else None, reason)
            self._failures = self._failures if failed else 0
            # An attempt that a restart broke off says nothing against the robot.
            failed = failed and not step.resume
        elif isinstance(step, Charge) and not was_stopped:
            self._recharge_from = now + RECHARGE_PAUSE_S
        elif isinstance(step, Charge):
            self._unplugged_at = now
        elif failed and isinstance(self.goal, Start):
            self.plan.hand_back(self.goal.mission.id, reason, failed=True)
        if failed:
            self._rest_until = now + min(FIRST_REST_S * 2**self._failures, LONGEST_REST_S)
            self._failures, self._last_failure = min(self._failures + 1, 20), reason

    def review(self, now: float, *, retimed: bool = False) -> None:
        """Bring the schedule and the robot's step in line with all that is known."""
        halted = "it is leaving" if self.leaving else self.fault(now)
        for mission in list(self.plan.sequence) if halted else ():
            self.plan.hand_back(mission.id, halted or "")
        outset = self.outset(now)
        self.schedule = self.plan.schedule(outset)
        self._weigh_delay(outset, retimed=retimed)
        self.goal = Stay() if halted or self.attempts.running else self._choose_goal(outset)
        starting = self.goal.mission.id if isinstance(self.goal, Start) else None
        if self.attempts.asking and self.attempts.asking.mission != starting:
            self.attempts.stop_asking(halted or "its plan changed before the start")
        if not self.attempts.running and now >= self.pilot.ready_at:
            self._pursue(now, halted=bool(halted))
        self.plan.committed = bool(starting and (self.attempts.asking or not self.trading))
        self.review_at = self._next_review(now)

    def _weigh_delay(self, outset: Outset, *, retimed: bool) -> None:
        losses = {visit.mission.id: self.loss(visit) for visit in self.schedule.visits}
        accepted = self._accepted_losses
        rise = sum(loss - accepted.get(name, loss) for name, loss in losses.items())
        if retimed and rise <= SETBACK_COST:
            return
        if retimed:
            ordered = self._assignment is not None and self._assignment.ordered
            if self.trading and not ordered and self.plan.reorder(outset):
                self.schedule = self.plan.schedule(outset)
            self.setbacks += self.vehicle.rules.auction.reauction_on_delay
        self._accepted_losses = losses

    def loss(self, visit: Visit) -> float:
        criterion = self.vehicle.rules.objective.criterion
        return timing_loss(criterion, visit.mission, visit.start, visit.end)

    def _choose_goal(self, outset: Outset) -> Goal:
        first = self.schedule.visits[0] if self.schedule.visits else None
        plugged = isinstance(self.pilot.step, Charge)
        return choose_goal(Situation(self.vehicle, outset, first, self.goal, plugged))

    def _pursue(self, now: float, *, halted: bool) -> None:
        pilot, goal = self.pilot, self.goal
        may_charge = isinstance(goal, Recharge) and self._has_room(goal.place)
        if isinstance(pilot.step, GoTo):
            # With nowhere better to be, it finishes the trip rather than stand in a corridor.
            if halted or not (isinstance(goal, Stay) or goal.place == pilot.step.place):
                pilot.stop()
        elif pilot.step:
            staying = now < self._stay_until and not halted and self._has_room(pilot.place)
            if not (may_charge or staying):
                pilot.stop()
        elif not isinstance(goal, Stay) and goal.place != pilot.place:
            pilot.go_to(goal.place, now)
        elif may_charge and now >= self._recharge_from:
            pilot.charge(now)
            if now - self._unplugged_at < RECHARGE_PAUSE_S:
                # Its gauge lags our estimate, and would have it plug and unplug without end.
                self._stay_until = now + RECHARGE_PAUSE_S
            # Only now that it is plugged in can it tell when it will have enough.
            self.goal = self._choose_goal(self.outset(now))
        else:
            pilot.stand(now, at_origin=isinstance(goal, Start))
            if isinstance(goal, Start) and now >= goal.mission.release:
                self.attempts.ask(goal.mission.id)

    def _has_room(self, charger: str) -> bool:
        """Whether the robot is at this charger, and may be plugged in there."""
        if charger != self.pilot.place:
            return False
        if self.vehicle.map.place(charger).charger_capacity is None:
            return True
        return self._assignment is not None and self._assignment.charger == charger

    def _next_review(self, now: float) -> float:
        moments = [self.goal.review_at, self._rest_until, self._recharge_from, self.pilot.ready_at]
        moments.append(self._stay_until)
        if self.pilot.due_at is not None:
            moments.append(max(self.pilot.due_at, now) + RETIME_EVERY_S)
        elif self.attempts.asking or self.goal.review_at <= now:
            moments.append(now + RETIME_EVERY_S)
        return min((at for at in moments if at > now), default=inf)
