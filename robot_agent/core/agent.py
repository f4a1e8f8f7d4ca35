"""The core's one entry point: events and the clock in, messages and commands out."""

from collections.abc import Callable
from math import inf

import numpy as np
from msgspec.structs import replace

from common.model.layout import Layout, Passage
from common.model.robot import Robot
from common.model.site_map import SiteMap
from common.model.units import MAX_TEXT_LENGTH
from common.model.vehicle import Vehicle
from common.wire.messages import (
    Answer,
    Assignment,
    Bids,
    Call,
    Decline,
    FromAuctioneer,
    Quotes,
    Welcome,
)
from robot_agent.core.attempts import Attempts
from robot_agent.core.events import (
    CarryOut,
    Effects,
    Event,
    Health,
    Leave,
    Memory,
    Observed,
    StepEnded,
)
from robot_agent.core.executor import Executor
from robot_agent.core.link import Link
from robot_agent.core.meter import Meter
from robot_agent.core.pilot import Pilot
from robot_agent.core.status import status_of

# Real seconds that a leaving agent waits for its last reports to be put on record.
FAREWELL_S = 3.0


class AgentCore:
    """Give it any number of events with `handle`; then `advance`, and again by `deadline`.

    `clock` is any steady clock in real seconds. Agents in one process can share their routing
    through `load_map`.
    """

    def __init__(
        self,
        robot_id: str,
        session: str,
        *,
        spec: Robot | None = None,
        memory: Memory | None = None,
        load_map: Callable[[Layout, frozenset[Passage]], SiteMap] = SiteMap,
    ) -> None:
        self._link = Link(robot_id, session, memory.session if memory else None, spec)
        self._attempts = Attempts(session, memory)
        self._memory = memory or Memory(robot=robot_id, session=session)
        self._load_map = load_map
        # There is none before the first welcome.
        self.executor: Executor | None = None
        self.finished = False
        self._measured_capabilities: tuple[str, ...] | None = None
        self._version = self._least_version = 0
        self._calls: list[Call] = []
        self._changed = self._retimed = False
        self._farewell_by = inf

    @property
    def connected(self) -> bool:
        return self._link.epoch is not None

    @property
    def refusal(self) -> str | None:
        return self._link.refusal

    @property
    def speed(self) -> float:
        return self._link.speed

    @property
    def vehicle(self) -> Vehicle | None:
        return self.executor.vehicle if self.executor else None

    @property
    def place(self) -> str | None:
        return self.executor.pilot.place if self.executor else None

    def charge_wh(self, clock: float) -> float:
        return self.executor.pilot.meter.charge_wh(self.site_time(clock)) if self.executor else inf

    def site_time(self, clock: float) -> float:
        return self._link.site_time(clock)

    @property
    def deadline(self) -> float:
        review_at = self._link.clock_at(self.executor.review_at) if self.executor else inf
        return inf if self.finished else min(self._link.deadline, review_at, self._farewell_by)

    def disconnect(self, clock: float) -> None:
        """The shell knows that the connection is broken."""
        self._link.disconnect(clock)

    def handle(self, event: Event, clock: float) -> None:
        if isinstance(event, FromAuctioneer):
            before = self.site_time(clock)
            if not self._link.accepts(event, clock):
                return
            if isinstance(event, Call):
                self._calls.append(event)
            elif isinstance(event, Assignment):
                self._take_assignment(event, self.site_time(clock))
            elif isinstance(event, Welcome):
                self._join(event, event.now - before)
        elif self.executor:
            self._take_from_robot(self.executor, event, self.site_time(clock))
        elif isinstance(event, Leave):
            self.finished = True

    def _take_from_robot(
        self, executor: Executor, event: StepEnded | Observed | Health | Leave, now: float
    ) -> None:
        self._retimed = True
        if isinstance(event, StepEnded):
            executor.end_step(event, now)
        elif isinstance(event, Health):
            executor.driver_fault = event.fault
        elif isinstance(event, Leave):
            executor.leaving = True
        else:
            executor.pilot.observe(event, now)
            vehicle = executor.vehicle
            if event.capabilities not in (None, vehicle.robot.capabilities):
                self._measured_capabilities = event.capabilities
                robot = self._as_fitted(vehicle.robot)
                executor.change_vehicle(Vehicle(robot, vehicle.map, vehicle.rules))

    def _as_fitted(self, robot: Robot) -> Robot:
        measured = self._measured_capabilities
        return robot if measured is None else replace(robot, capabilities=measured)

    def _join(self, welcome: Welcome, jump_s: float) -> None:
        self._version, self._least_version, self._changed = 0, welcome.version, True
        self._calls.clear()
        robot = self._as_fitted(welcome.robot)
        if self.executor is None:
            site_map = self._load_map(welcome.layout, frozenset())
            self.executor = self._wake(Vehicle(robot, site_map, welcome.rules), welcome)
            return
        self.executor.shift_times(jump_s)
        self.executor.trading = welcome.trading
        known = self.executor.vehicle
        same_map = welcome.layout == known.map.layout
        if not same_map or (robot, welcome.rules) != (known.robot, known.rules):
            site_map = known.map if same_map else self._load_map(welcome.layout, known.map.closed)
            self.executor.change_vehicle(Vehicle(robot, site_map, welcome.rules))

    def _wake(self, vehicle: Vehicle, welcome: Welcome) -> Executor:
        memory, robot, now = self._memory, vehicle.robot, welcome.now
        places = (memory.place, welcome.last_place, robot.place)
        place = next(place for place in places if place and place in vehicle.map.index)
        charge_wh = robot.initial_charge_wh
        if robot.battery_wh is not None and memory.charge_wh is not None:
            charge_wh = memory.charge_wh
        meter = Meter(vehicle, now, charge_wh, memory.period_start, memory.spent_wh)
        pilot = Pilot(vehicle, place, meter, ready_at=now + robot.ready_s)
        if attempt := self._attempts.running:
            step = CarryOut(attempt.mission, attempt.ticket.token, resume=True)
            pilot.carry_out(step, attempt.start, now)
        return Executor(pilot, self._attempts, trading=welcome.trading)

    def _take_assignment(self, assignment: Assignment, now: float) -> None:
        if not self.executor or assignment.version < self._least_version:
            return
        self._version, self._least_version = assignment.version, assignment.version + 1
        vehicle, closed = self.executor.vehicle, frozenset(assignment.closed)
        if closed != vehicle.map.closed:
            site_map = self._load_map(vehicle.map.layout, closed)
            self.executor.change_vehicle(Vehicle(vehicle.robot, site_map, vehicle.rules))
        self.executor.take_assignment(assignment, now)
        self._changed = True

    def advance(self, clock: float) -> Effects:
        effects = Effects()
        self._link.advance(clock, effects)
        if self.executor:
            self._act(self.executor, clock, effects)
        if self.refusal and not (self.executor and self._attempts.running):
            self.finished = True
        return effects

    def _act(self, executor: Executor, clock: float, effects: Effects) -> None:
        now, heartbeat = self.site_time(clock), self._link.take_heartbeat(clock)
        retimed = self._retimed or heartbeat or now >= executor.review_at
        reviewed = retimed or self._changed
        if reviewed:
            executor.review(now, retimed=retimed and not self._changed)
        # Only the latest call can still be open.
        reply = None
        if self._calls and self.connected:
            call = self._calls[-1]
            sequence = list(executor.plan.sequence)
            reply = self._answer(executor, call, now)
            if executor.plan.sequence != sequence:
                executor.review(now)
                reviewed = True
        self._calls.clear()
        self._changed = self._retimed = False
        if reviewed:
            effects.memory = self._new_memory(executor, now)
            effects.commands, executor.pilot.commands = executor.pilot.commands, []
            if self.connected:
                echoed = clock if heartbeat else None
                effects.messages.append(status_of(executor, self._link, self._version, now, echoed))
        if reply:
            effects.messages.append(reply)
        if executor.leaving and not self._attempts.running:
            self._farewell_by = min(self._farewell_by, clock + FAREWELL_S)
            self.finished = not self._attempts.reports or clock >= self._farewell_by

    def _answer(self, executor: Executor, call: Call, now: float) -> Bids | Quotes:
        link, plan, fault = self._link, executor.plan, executor.fault(now)
        executor.chargers_free_at = call.chargers_free_at
        outset = executor.outset(now)
        if outset.charge_wh < inf:
            # Standing by may have used up what the plan needs; prices assume that it can be done.
            plan.schedule(outset)
        header = {"robot": link.robot, "session": link.session, "epoch": link.epoch or ""}
        if not call.trade:
            answers: list[Answer]
            if fault:
                answers = [Decline(fault[:MAX_TEXT_LENGTH], lasting=True)] * len(call.missions)
            else:
                answers = plan.bid(call.missions, outset)
            return Bids(**header, round=call.round, version=self._version, answers=tuple(answers))
        if executor.trading:
            plan.reorder(outset)
        drops, changes = plan.quote(call.missions, outset)
        if fault:
            changes[:, 1:] = np.inf
        matrix = changes.astype("<f8", copy=False).tobytes()
        return Quotes(
            **header, round=call.round, version=self._version, drops=drops, changes=matrix
        )

    def _new_memory(self, executor: Executor, now: float) -> Memory | None:
        """Saved when an attempt changes or the robot comes to rest, not at each place passed."""
        old, attempts, pilot = self._memory, self._attempts, executor.pilot
        known = (self._link.session, attempts.asking, attempts.running, attempts.reports)
        moved = pilot.step is None and pilot.place != old.place
        if known == (old.session, old.asking, old.running, old.reports) and not moved:
            return None
        charge_wh = pilot.meter.charge_wh(now)
        self._memory = Memory(
            robot=self._link.robot,
            session=self._link.session,
            place=pilot.place,
            charge_wh=charge_wh if charge_wh < inf else None,
            period_start=pilot.meter.period_start,
            spent_wh=pilot.meter.spent_wh,
            asking=attempts.asking,
            running=attempts.running,
            reports=attempts.reports,
        )
        return self._memory
