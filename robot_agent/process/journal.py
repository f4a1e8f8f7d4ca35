"""The agent's log: one line for each change that a person would ask about."""

import structlog

from common.wire.messages import AgentMessage, Assignment, Bids, Quotes
from robot_agent.core import events
from robot_agent.core.events import CarryOut, Command, GoTo, Health, StepEnded, Stop


class Journal:
    def __init__(self, robot: str) -> None:
        self.log = structlog.get_logger().bind(robot=robot)
        self._assigned: set[str] = set()
        self._round: int | None = None
        self._step: events.Step | None = None

    def sent(self, message: AgentMessage) -> None:
        if isinstance(message, Bids | Quotes):
            self._round = message.round
            self.log.debug("answered", round=message.round)

    def assigned(self, assignment: Assignment) -> None:
        names = {mission.id for mission in assignment.missions}
        for name in sorted(names - self._assigned):
            self.log.info("awarded", mission=name, round=self._round)
        self._assigned = names

    def commanded(self, command: Command) -> None:
        if isinstance(command, Stop):
            self.log.debug("stopping")
            return
        self._step = command
        if isinstance(command, CarryOut):
            self.log.info("resumed" if command.resume else "started", mission=command.mission.id)
        elif isinstance(command, GoTo):
            self.log.debug("setting off", to=command.place)
        else:
            self.log.info("charging")

    def leaving(self) -> None:
        if isinstance(self._step, CarryOut):
            hint = "signal again to stop at once"
            self.log.info("leaving after its mission", mission=self._step.mission.id, hint=hint)
        else:
            self.log.info("leaving")

    def heard(self, event: events.Event) -> None:
        if isinstance(event, Health) and event.fault:
            self.log.warning("takes no work", reason=event.fault)
        elif isinstance(event, Health):
            self.log.info("takes work")
        elif isinstance(event, StepEnded):
            self._ended(event)
            self._step = None

    def _ended(self, ended: StepEnded) -> None:
        failed = ended.result in ("failed", "returned")
        details = {"result": ended.result} | ({"reason": ended.reason} if ended.reason else {})
        if isinstance(self._step, CarryOut):
            write = self.log.warning if failed else self.log.info
            write("ended", mission=self._step.mission.id, **details)
        elif failed:
            self.log.warning("step failed", **details)
