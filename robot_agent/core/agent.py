"""The core's one entry point: events and the clock in, messages and commands out."""

from collections.abc import Callable
from math import inf

from msgspec.structs import replace

from common.model.layout import Layout, Passage
from common.model.learned import NOTHING_LEARNED, Learned
from common.model.robot import Robot
from common.model.site_map import SiteMap
from common.model.vehicle import Handling, Vehicle
from common.wire.messages import (
    LEGS,
    STOPS,
    Assignment,
    Call,
    FromAuctioneer,
    Queues,
    Welcome,
)
from robot_agent.core import released_daemon
from robot_agent.core.answers import answer_to
from robot_agent.core.attempts import Attempts
from robot_agent.core.claims import Claims
from robot_agent.core.events import (
    Effects,
    Event,
    Health,
    Leave,
    Observed,
    StepEnded,
)
from robot_agent.core.executor import Executor
from robot_agent.core.link import Link
from robot_agent.core.memory import Memory
from robot_agent.core.notices import Notices
from robot_agent.core.remembering import newer_memory, woken_pilot
from robot_agent.core.status import status_of

# Real seconds that a leaving agent waits for its last reports to be put on record.
FAREWELL_S = 3.0


class AgentCore:
    """Give it any number of events with `handle`; then `advance`, and again by `deadline`.

    `clock` is any steady clock in real seconds. Agents in one process can share their routing
    through `load_map`. `notice_s` is the driver's, in real seconds.
    """

    def __init__(
        self,
        robot_id: str,
        session: str,
        *,
        spec: Robot | None = None,
        memory: Memory | None = None,
        load_map: Callable[[Layout, frozenset[Passage], Learned], SiteMap] | None = None,
        handling: Handling = "shared loads",
        notice_s: float = 0.0,
    ) -> None:
        features = (STOPS,) if handling == "whole missions" else (STOPS, LEGS)
        self._link = Link(robot_id, session, memory.session if memory else None, spec, features)
        self._handling, self._notice_s = handling, notice_s
        self._notices = Notices()
        self._hears_stops = True
        self._attempts = Attempts(session, memory)
        self._memory = memory or Memory(robot=robot_id, session=session)
        self._load_map = load_map or self._own_map
        # There is none before the first welcome.
        self.executor: Executor | None = None
        self.finished = False
        self._measured_capabilities: tuple[str, ...] | None = None
        self._version = self._least_version = 0
        self._calls: list[Call] = []
        self._changed = self._retimed = False
        self._review_at = self._farewell_by = inf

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

    @property
    def has_news(self) -> bool:
        """Whether `advance` has anything to do before the deadline."""
        return self._changed or self._retimed or bool(self._calls)

    @property
    def is_waiting(self) -> bool:
        """Whether the robot stands at a stop that it may not begin yet."""
        return self.executor is not None and self.executor.pilot.is_waiting

    @property
    def underway(self) -> list[str]:
        return list(self._attempts.running)

    def charge_wh(self, clock: float) -> float:
        return self.executor.pilot.meter.charge_wh(self.site_time(clock)) if self.executor else inf

    def site_time(self, clock: float) -> float:
        return self._link.site_time(clock)

    @property
    def deadline(self) -> float:
        review_at = self._link.clock_at(self._review_at)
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
            elif isinstance(event, Queues) and self.executor:
                self._changed |= self.executor.take_bookings(event.bookings)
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
            self._notices.observe(event)
            vehicle = executor.vehicle
            if event.capabilities not in (None, vehicle.robot.capabilities):
                self._measured_capabilities = event.capabilities
                robot = self._as_fitted(vehicle.robot)
                executor.change_vehicle(Vehicle(robot, vehicle.map, vehicle.rules, self._handling))

    def _as_fitted(self, robot: Robot) -> Robot:
        measured = self._measured_capabilities
        return robot if measured is None else replace(robot, capabilities=measured)

    def _join(self, welcome: Welcome, jump_s: float) -> None:
        self._version, self._least_version, self._changed = 0, welcome.version, True
        self._hears_stops = STOPS in welcome.features
        self._attempts.deeds.join(welcome)
        self._calls.clear()
        robot = self._as_fitted(welcome.robot)
        if self.executor is None:
            site_map = self._load_map(welcome.layout, frozenset(), NOTHING_LEARNED)
            vehicle = Vehicle(robot, site_map, welcome.rules, self._handling)
            pilot = woken_pilot(self._memory, vehicle, welcome)
            claims = Claims(self._link.session, welcome.holding)
            self.executor = Executor(
                pilot, self._attempts, claims, welcome.now, trading=welcome.trading
            )
        else:
            self.executor.shift_times(jump_s)
            known, site_map = self.executor.vehicle, self.executor.vehicle.map
            if welcome.layout != site_map.layout:
                site_map = self._load_map(welcome.layout, site_map.closed, site_map.learned)
            if (site_map, robot, welcome.rules) != (known.map, known.robot, known.rules):
                vehicle = Vehicle(robot, site_map, welcome.rules, self._handling)
                self.executor.change_vehicle(vehicle)
        self.executor.trading = welcome.trading
        self.executor.mover.notice_s = self._notice_s * welcome.speed

    def _own_map(self, layout: Layout, closed: frozenset[Passage], learned: Learned) -> SiteMap:
        known = self.vehicle
        if known and known.map.layout is layout:
            return known.map.having(closed, learned)
        return SiteMap(layout, closed, learned)

    def _take_assignment(self, assignment: Assignment, now: float) -> None:
        if not self.executor or assignment.version < self._least_version:
            return
        self._version, self._least_version = assignment.version, assignment.version + 1
        vehicle, closed = self.executor.vehicle, frozenset(assignment.closed)
        if (closed, assignment.learned) != (vehicle.map.closed, vehicle.map.learned):
            site_map = self._load_map(vehicle.map.layout, closed, assignment.learned)
            self.executor.change_vehicle(vehicle.with_map(site_map))
        if not self._hears_stops:
            assignment = released_daemon.assignment(assignment, self.executor)
        self.executor.take_assignment(assignment, now)
        self._changed = True

    def advance(self, clock: float) -> Effects:
        effects = Effects()
        self._link.advance(clock, effects)
        if self.executor:
            self._act(self.executor, clock, effects)
        # With no auctioneer, it goes on only for as long as it need wait for nothing.
        if self.refusal and not (self.executor and self.executor.is_delivering):
            self.finished = True
        return effects

    def _act(self, executor: Executor, clock: float, effects: Effects) -> None:
        now, heartbeat = self.site_time(clock), self._link.take_heartbeat(clock)
        retimed = self._retimed or heartbeat or now >= self._review_at
        reviewed = retimed or self._changed
        if reviewed:
            executor.review(now, retimed=retimed and not self._changed)
        # Only the latest call can still be open.
        reply = None
        if self._calls and self.connected:
            call = self._calls[-1]
            parts = list(executor.plan.parts)
            reply = answer_to(call, executor, self._link, self._version, now)
            if executor.plan.parts != parts:
                executor.review(now)
                reviewed = True
        self._calls.clear()
        self._changed = self._retimed = False
        if reviewed:
            effects.memory = newer_memory(self._memory, executor, now)
            self._memory = effects.memory or self._memory
            effects.commands, executor.pilot.commands = executor.pilot.commands, []
            notices, mismatch_at = self._notices.current(executor, now), self._notices.mismatch_at
            self._review_at = min(executor.review_at, mismatch_at if mismatch_at > now else inf)
            if self.connected:
                echoed = clock if heartbeat else None
                status = status_of(executor, self._link, self._version, notices, now, echoed)
                if not self._hears_stops:
                    status = released_daemon.status(status, executor, now)
                effects.messages.append(status)
        if reply:
            effects.messages.append(reply)
        if executor.leaving and executor.is_finished:
            self._farewell_by = min(self._farewell_by, clock + FAREWELL_S)
            self.finished = not self._attempts.reports or clock >= self._farewell_by
