"""A robot in a replay: the production agent core, on a simulated body."""

from collections.abc import Callable
from itertools import count
from math import inf

from msgspec.structs import replace

from auctioneer.analysis.replay.logbook import Logbook
from common.model.layout import Passage
from common.model.learned import Learned
from common.model.site_map import SiteMap
from common.model.vehicle import Vehicle
from common.wire.messages import AgentMessage, Status
from robot_agent.core.agent import AgentCore
from robot_agent.core.events import Await, Command, Leave, Step, StepEnded
from robot_agent.core.memory import Memory
from robot_agent.drivers.simulated_body import SimulatedBody


class ReplayedRobot:
    def __init__(
        self,
        vehicle: Vehicle,
        pace: Callable[[], float],
        agents: dict[str, AgentCore],
        maps: Callable[[frozenset[Passage], Learned], SiteMap],
    ) -> None:
        """`agents` is the fleet's list of running agents, on which this robot keeps its entry."""
        robot = vehicle.robot
        self.id = robot.id
        self.address = robot.id.encode()
        self.body = SimulatedBody(vehicle, robot.place, robot.initial_charge_wh, pace)
        self.log = Logbook(vehicle)
        self.agent: AgentCore | None = None
        self._agents = agents
        self._maps = maps
        self._sessions = count(1)
        self._memory: Memory | None = None
        self._leaving = self.wants_in = False
        # When the person for each hand-over comes, counted from when the robot first waited.
        self._person_at: dict[tuple[str, int], float] = {}

    @property
    def deadline(self) -> float:
        return min(self.agent.deadline, self.body.deadline) if self.agent else self.body.deadline

    def join(self) -> None:
        """A robot that is still on its way out joins again once it has left."""
        self.wants_in = self.agent is None or self._leaving

    def leave(self, now: float) -> None:
        self.wants_in = False
        if self.agent:
            self._leaving = True
            self.agent.handle(Leave(), now)

    def switch_off(self, now: float) -> None:
        """Staff take a robot that fails in a shared way back to where it went in."""
        body = self.body
        began_at, ways = body.place, body.vehicle.map.ways
        crossing = self.agent and self.agent.executor and self.agent.executor.pilot.bound
        body.switch_off(now)
        if crossing or ways.is_inside(body.place):
            body.place = began_at
        self.log.end_step(body.place, (), now, cut_off=True)
        self.log.end_wait(now)
        self.log.lowest_charge_wh = min(self.log.lowest_charge_wh, self.body.charge_wh)
        self.wants_in = False
        self._end_agent()

    def advance(self, now: float) -> list[AgentMessage]:
        messages: list[AgentMessage] = []
        if now >= self.body.deadline:
            self._hear_body(now)
        if self.agent:
            messages = self._advance_agent(self.agent, now)
        if self.agent is None and self.body.step is None:
            self.body.switch_off(now)
            if self.wants_in:
                messages += self._advance_agent(self._start_agent(), now)
        return messages

    def _hear_body(self, now: float) -> None:
        passings = self.body.ahead
        for event in self.body.advance(now):
            if isinstance(event, StepEnded):
                self.log.end_step(self.body.place, passings, now)
            if self.agent:
                self.agent.handle(event, now)
        self.log.lowest_charge_wh = min(self.log.lowest_charge_wh, self.body.charge_wh)

    def _advance_agent(self, agent: AgentCore, now: float) -> list[AgentMessage]:
        effects = agent.advance(now)
        self._memory = effects.memory or self._memory
        if effects.messages and isinstance(status := effects.messages[0], Status):
            if status.claim and status.claim.token:
                self.log.asked_at = status.claim.at
            self._stand(now, waiting=agent.is_waiting)
        for command in effects.commands:
            self._obey(command, now)
        if agent.finished:
            self._end_agent()
        return effects.messages

    def _stand(self, now: float, *, waiting: bool) -> None:
        self.body.stand(now, waiting=waiting)
        self.log.lowest_charge_wh = min(self.log.lowest_charge_wh, self.body.charge_wh)
        if waiting:
            self.log.begin_wait(self.body.place, now)
        else:
            self.log.end_wait(now)

    def _obey(self, command: Command, now: float) -> None:
        if isinstance(command, Step):
            self.log.begin_step(command, self.body.place, now)
        self.body.obey(command, now)
        if isinstance(command, Await):
            stop = command.stop
            comes_at = self._person_at.setdefault(
                (stop.mission.id, stop.number), now + stop.confirm_s
            )
            self.body.press_button(max(comes_at, now))

    def _start_agent(self) -> AgentCore:
        body = self.body
        charge_wh = body.charge_wh if body.charge_wh < inf else None
        self.agent = self._agents[self.id] = AgentCore(
            self.id,
            str(next(self._sessions)),
            memory=self._memory and replace(self._memory, place=body.place, charge_wh=charge_wh),
            load_map=lambda _layout, closed, learned: self._maps(closed, learned),
            handling=body.vehicle.handling,
        )
        self.wants_in = False
        return self.agent

    def _end_agent(self) -> None:
        self.agent, self._leaving = None, False
        self._agents.pop(self.id, None)
