"""Keeping the plan and the robot's goal in line with the auctioneer's word and its own reports."""

from collections.abc import Mapping
from math import inf

from common.model.queues import Booking
from common.model.schedule import Outset
from common.model.timing import Schedule
from common.model.vehicle import Vehicle
from common.wire.messages import Assignment
from robot_agent.core.attempts import Attempts
from robot_agent.core.claims import Claims
from robot_agent.core.deliveries import Deliveries
from robot_agent.core.events import Act, Await, Charge, Drive, Recover, StepEnded
from robot_agent.core.goals import (
    Goal,
    Recharge,
    Serve,
    Situation,
    Stay,
    choose_goal,
    running_low_at,
)
from robot_agent.core.losses import Losses
from robot_agent.core.mover import Mover
from robot_agent.core.pilot import Pilot
from robot_agent.core.plan import Plan
from robot_agent.core.pursuit import Pursuit, Standing
from robot_agent.core.timers import Plug, Rest

# How often the plan is re-timed while a step or a goal is overdue, or an answer is awaited.
RETIME_EVERY_S = 15.0
# After this long with no grant, it delivers what it has on board, and gives way where it stands.
GRANT_PATIENCE_S = 30.0


class Executor:
    def __init__(
        self, pilot: Pilot, attempts: Attempts, claims: Claims, now: float, *, trading: bool
    ) -> None:
        self.pilot = pilot
        self.attempts = attempts
        self.trading = trading
        self.plan = Plan(pilot.vehicle)
        self.deliveries = Deliveries(attempts, self.plan, pilot, now)
        self.mover = Mover(pilot, claims)
        self.schedule = Schedule()
        self.losses = Losses()
        self.goal: Goal = Stay()
        self.driver_fault: str | None = None
        self.leaving = False
        self.review_at = inf
        # Until the first, it does not know of a pause, a closure or a cancellation: it stays put.
        self.told: Assignment | None = None
        self.rest = Rest()
        self._pursuit = Pursuit(pilot, self.mover, attempts, self.deliveries)

    @property
    def vehicle(self) -> Vehicle:
        return self.pilot.vehicle

    def outset(self, now: float) -> Outset:
        if not self.pilot.vehicle.chargers:
            return self.pilot.outset(now, {})
        goal = self.goal
        urgency = (
            goal.urgency if isinstance(goal, Recharge) and goal.place == self.pilot.place else 1
        )
        return self.pilot.outset(now, self.mover.navigator.chargers_free_at(now, urgency))

    def fault(self, now: float) -> str | None:
        """Why it begins no step."""
        return self.driver_fault or (self.rest.reason if now < self.rest.until else None)

    @property
    def is_stranded(self) -> bool:
        """Whether it has, or may have, a load that an operator must decide on."""
        return bool(self.told and self.told.stranded) or self.attempts.has_load_to_report

    def refusal(self, now: float) -> str | None:
        """Why it takes no new missions."""
        if self.leaving:
            return "it is leaving"
        if self.is_stranded or self.plan.cut_off:
            return "it has a load on board that it cannot deliver"
        return self.fault(now)

    @property
    def is_delivering(self) -> bool:
        """Whether it is on a step that it ought to see to its end."""
        at_work = isinstance(self.pilot.step, (Drive, Act))
        return at_work and (bool(self.attempts.running) or self.pilot.bound)

    @property
    def is_finished(self) -> bool:
        """Whether a robot that is leaving may go."""
        can_get_out = self.mover.is_in_a_way and not self.driver_fault
        return not (self.attempts.running or self.pilot.bound or can_get_out)

    def change_vehicle(self, vehicle: Vehicle) -> None:
        self.mover.change_vehicle(vehicle)
        self.pilot.change_vehicle(vehicle)
        self.plan.change_vehicle(vehicle)
        if isinstance(self.goal, Recharge) and self.goal.place not in vehicle.map.index:
            self.goal = Stay()

    def shift_times(self, jump_s: float) -> None:
        self.pilot.shift_times(jump_s)
        self.rest.until += jump_s
        self.attempts.asked_at += jump_s
        self._pursuit.plug = Plug()

    def take_assignment(self, assignment: Assignment, now: float) -> None:
        before, self.told, plan, claims = self.told, assignment, self.plan, self.mover.claims
        if before and assignment.restores != before.restores:
            self.rest.forgive()
            self.pilot.commands.append(Recover())
        if before and assignment.frees != before.frees and not self.pilot.step:
            claims.clearances, claims.moved_from = [], self.pilot.place
        claims.take_clearance(assignment.cleared)
        self.mover.give_way = assignment.give_way
        self.deliveries.take_assignment(assignment, now)
        if self.deliveries.is_granted:
            # The charge and the robot's health are checked once more, as they are now.
            self.review(now)
        added = plan.keep_only(assignment.missions)
        if assignment.ordered:
            plan.follow_order(assignment.missions)
        elif added:
            outset = self.outset(now)
            plan.schedule(outset)
            for mission in added:
                plan.insert(mission, outset)

    def take_bookings(self, bookings: Mapping[str, tuple[Booking, ...]]) -> bool:
        """True if it queues for a charger or a parking place, and may now know of a better one."""
        claims = self.mover.claims
        before, claims.bookings = claims.bookings, bookings
        if not (claims.is_waiting and (isinstance(self.goal, Recharge) or self.mover.refuge)):
            return False
        return _turns(before) != _turns(bookings)

    def end_step(self, ended: StepEnded, now: float) -> None:
        step, halted = self.pilot.step, self.pilot.stopping
        failed = ended.result != "done" and not (ended.result == "stopped" and halted)
        reason = ended.reason or (f"the robot reports: {ended.result}" if failed else "")
        is_answered = isinstance(step, Await) and self.deliveries.is_confirmed(step.stop)
        if ended.result == "done" or is_answered:
            self.pilot.stopwatch.stop(self.vehicle, step, now)
        if isinstance(step, Drive):
            self.mover.end_leg(step.leg, ended, now)
            if failed and step.leg.stop:
                self.deliveries.fail_to_reach(step.leg.stop, reason)
        else:
            self.pilot.end_step(ended, now)
        if isinstance(step, Act):
            self.deliveries.end_act(step, ended, now, reason)
            if not failed and step.stop.mission.id not in self.attempts.running:
                self.rest.forgive()
            # An act that a restart broke off says nothing against the robot.
            failed = failed and not step.resume
        elif isinstance(step, Await) and ended.result == "done":
            self.deliveries.pressed = step.stop
        elif isinstance(step, Charge):
            self._pursuit.plug.unplug(now, halted=halted)
        if failed:
            self.rest.fail(reason, now)

    def review(self, now: float, *, retimed: bool = False) -> None:
        """Bring the schedule and the robot's step in line with all that is known."""
        attempts, plan = self.attempts, self.plan
        self.deliveries.obey_orders()
        is_acting = isinstance(self.pilot.step, Act)
        if self.deliveries.pressed and not is_acting and self._must_stand(now):
            self.deliveries.pressed = None
        if refusal := self.refusal(now):
            for mission in plan.unstarted:
                plan.hand_back(mission.id, refusal)
        if plan.aboard and self.has_waited_for_grant(now) and not self.deliveries.is_granted:
            plan.deliver_first()
        outset = self.outset(now)
        self._retime(outset, retimed=retimed)
        self.goal = self._choose_goal(outset, now)
        stop = self.goal.stop if isinstance(self.goal, Serve) else None
        if attempts.asking and not (stop and stop.mission.id == attempts.asking.mission):
            attempts.stop_asking(refusal or "its plan changed before the start")
        if now >= self.pilot.ready_at and not is_acting:
            self._pursue(now, refuses_work=refusal is not None)
        self._commit()
        self.review_at = self._next_review(now)

    def has_waited_for_grant(self, now: float) -> bool:
        return bool(self.attempts.asking) and now >= self.attempts.asked_at + GRANT_PATIENCE_S

    def _retime(self, outset: Outset, *, retimed: bool) -> None:
        self.schedule = self.plan.schedule(outset)
        set_back = self.losses.take(self.vehicle, self.schedule, retimed=retimed)
        may_reorder = self.trading and not (self.told and self.told.ordered)
        if set_back and may_reorder and self.plan.reorder(outset):
            self.schedule = self.plan.schedule(outset)
            self.losses.take(self.vehicle, self.schedule, retimed=False)

    def _commit(self) -> None:
        """The first part stays first once its start is at hand or, with no trading, approached."""
        at_hand = bool(self.attempts.asking) or isinstance(self.pilot.step, Await)
        self.plan.commit(first=isinstance(self.goal, Serve) and (at_hand or not self.trading))

    def _must_stand(self, now: float) -> bool:
        return self.told is None or self.told.paused or self.fault(now) is not None

    def _choose_goal(self, outset: Outset, now: float) -> Goal:
        first = self.schedule.visits[0] if self.schedule.visits else None
        step = self.pilot.step
        if isinstance(step, Act) or self.fault(now) or (first is None and self.leaving):
            return Stay()
        plugged, loaded = isinstance(step, Charge), bool(self.attempts.running)
        if first is None and self.refusal(now):
            # It stays with its load for an operator, but not until its battery is flat.
            low_at = running_low_at(self.vehicle, outset)
            if low_at > outset.at and not isinstance(self.goal, Recharge):
                return Stay(low_at)
            loaded = False
        goal = choose_goal(Situation(self.vehicle, outset, first, self.goal, plugged, loaded))
        if self._must_stand(now) and not (isinstance(goal, Recharge) and plugged):
            return Stay()
        return goal

    @property
    def loads(self) -> tuple[str, ...]:
        return (*self.attempts.running, *(self.told.stranded if self.told else ()))

    def _pursue(self, now: float, *, refuses_work: bool) -> None:
        told, before = self.told, self.pilot.step
        unable = told is None or self.fault(now) is not None
        standing = Standing(unable, bool(told and told.paused), refuses_work, self.loads)
        self._pursuit.pursue(self.goal, self.schedule, standing, now)
        if isinstance(self.pilot.step, Act):
            self.goal, self.schedule = Stay(), self.plan.schedule(self.outset(now))
        elif isinstance(self.pilot.step, Charge) and before is None:
            # Only now that it is plugged in can it tell when it will have enough.
            self.goal = self._choose_goal(self.outset(now), now)

    def _next_review(self, now: float) -> float:
        pilot, plug = self.pilot, self._pursuit.plug
        moments = [self.goal.review_at, self.rest.until, pilot.ready_at, pilot.overdue_at]
        moments += [plug.not_before, plug.stay_until, self.mover.look_ahead_at]
        if pilot.due_at is not None:
            moments.append(max(pilot.due_at, now) + RETIME_EVERY_S)
        elif self.attempts.asking or self.goal.review_at <= now or self.mover.claims.is_waiting:
            moments.append(now + RETIME_EVERY_S)
        return min([at for at in moments if at > now], default=inf)


def _turns(bookings: Mapping[str, tuple[Booking, ...]]) -> dict[str, list[str]]:
    return {name: [each.robot for each in queue] for name, queue in bookings.items()}
