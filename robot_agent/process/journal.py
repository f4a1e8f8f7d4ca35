"""The agent's log: one line for each change that a person would ask about."""

from collections.abc import Collection

import structlog

from common.wire.messages import AgentMessage, Assignment, Bids, Quotes
from robot_agent.core import events
from robot_agent.core.events import Act, Await, Command, Drive, Health, StepEnded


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
        if not isinstance(command, events.Step):
            self.log.debug(type(command).__name__.lower())
            return
        self._step = command
        if isinstance(command, Drive):
            self.log.debug("setting off", to=command.leg.end)
        elif isinstance(command, Await):
            self.log.info("awaits a confirmation", mission=command.stop.mission.id)
        elif not isinstance(command, Act):
            self.log.info("charging")
        elif command.resume or command.stop.is_first:
            self.log.info(
                "resumed" if command.resume else "started", mission=command.stop.mission.id
            )

    def leaving(self, missions: Collection[str]) -> None:
        if missions:
            hint = "signal again to stop at once"
            self.log.info("leaving after its mission", mission=", ".join(missions), hint=hint)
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
        step, failed = self._step, ended.result == "failed"
        details = {"result": ended.result} | ({"reason": ended.reason} if ended.reason else {})
        if isinstance(step, Act):
            stop, write = step.stop, self.log.warning if failed else self.log.info
            is_over = step.whole or stop.is_last or ended.result != "done"
            write(
                "ended" if is_over else "served", mission=stop.mission.id, at=stop.place, **details
            )
        elif failed:
            self.log.warning("step failed", **details)
