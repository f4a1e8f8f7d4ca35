"""Having the robot run one of its missions, over a link that may break at any request."""

from collections.abc import Callable, Container
from typing import Any, TypeVar

from robot_agent.drivers.clock import Clock
from robot_agent.drivers.fields import Unusable
from robot_agent.drivers.interface import Context, Failed, Step, Stopped
from robot_agent.drivers.mir.api import Unanswered
from robot_agent.drivers.mir.mission_queue import Entry, MissionQueue, cut
from robot_agent.drivers.mir.monitor import Monitor
from robot_agent.drivers.mir.settings import Timeouts

T = TypeVar("T")

# The first word of a tag. Only what is done at a stop may touch a load.
MOVE, CHORE, STOP = "go", "do", "stop"


class Runner:
    def __init__(
        self,
        context: Context,
        queue: MissionQueue,
        monitor: Monitor,
        timeouts: Timeouts,
        clock: Clock,
    ) -> None:
        self._context, self._queue, self._monitor = context, queue, monitor
        self._timeouts, self._clock = timeouts, clock
        # The tag of an entry whose step has ended, though the robot may still have it.
        self.abandoned = ""

    def insist(self, ask: Callable[[], T], step: Step) -> T:
        """A robot out of reach goes on with its mission, so it is waited for."""
        began, timeouts = self._clock.now(), self._timeouts
        while True:
            try:
                return ask()
            except (Unanswered, Unusable) as trouble:
                offline_s, reason = self._clock.now() - began, describe(trouble)
                if offline_s > timeouts.offline_s:
                    self._context.report_fault(reason)
                if offline_s > (timeouts.offline_s if step.stopping.is_set() else timeouts.lost_s):
                    raise Failed(reason) from None
            self._clock.rest(timeouts.poll_s)

    def clear_way(self, step: Step, keep: Container[str] = ()) -> Entry | None:
        """Wait until the queue is ours. Gives the live entry with a tag to `keep`, if any."""
        while True:
            live = [e for e in self.insist(self._queue.recent, step) if e.state == "live"]
            kept = next((entry for entry in live if entry.tag in keep), None)
            others = [entry for entry in live if entry is not kept]
            self._monitor.is_taken = self.insist(lambda: self.remove_ours(others), step)  # noqa: B023
            self._monitor.is_ours_running = any(entry.tag for entry in live)
            status = self.insist(self._monitor.poll, step)
            if step.stopping.is_set() and not kept:
                raise Stopped(nothing_on_board=True)
            if kept or not (others or status.hold_up):
                return kept
            self._clock.rest(self._timeouts.poll_s)

    def last_done(self, step: Step) -> Entry | None:
        return next((e for e in self.insist(self._queue.recent, step) if e.state == "done"), None)

    def remove_ours(self, live: list[Entry]) -> bool:
        """Whether any are left."""
        ours = [entry for entry in live if self._is_disposable(entry)]
        for entry in ours:
            self._queue.remove(entry.id)
        return len(ours) < len(live)

    def _is_disposable(self, entry: Entry) -> bool:
        return entry.tag.startswith((MOVE, CHORE)) or (
            bool(entry.tag) and entry.tag == self.abandoned
        )

    def queue(self, request: dict[str, Any], tag: str, step: Step) -> Entry:
        """Never twice: a request whose answer is lost may still have been carried out."""
        newest = max((entry.id for entry in self.insist(self._queue.recent, step)), default=-1)
        self.abandoned = cut(tag)

        def add() -> Entry | None:
            try:
                return self._queue.add(request, tag)
            except (Unanswered, Unusable) as trouble:
                if isinstance(trouble, Unanswered) and trouble.unsent:
                    raise
                return None

        try:
            entry = self.insist(add, step)
        except Failed as refusal:
            raise Failed(str(refusal), nothing_on_board=True) from None
        polls = round(self._timeouts.answer_s / self._timeouts.poll_s)
        while entry is None or entry.id <= newest:
            if (polls := polls - 1) < 0:
                raise Failed("the robot did not answer, and its queue does not show the mission")
            self._clock.rest(self._timeouts.poll_s)
            entry = self.insist(lambda: self._queue.find(tag), step)
        return entry

    def watch(self, entry: Entry, what: str, step: Step) -> None:
        self.abandoned, self._monitor.is_ours_running = cut(entry.tag), True
        try:
            entry = self._see_out(entry, step)
            status = self.insist(self._monitor.poll, step) if entry.state != "done" else None
        finally:
            self._monitor.heading = ""
        self.abandoned = ""
        if status and step.stopping.is_set():
            self._monitor.come_to_rest()
            raise Stopped
        if status:
            why = "; ".join(filter(None, (entry.message, *status.errors))) or status.hold_up
            raise Failed(f"the robot aborted {what}: {why or 'no reason given'}")

    def _see_out(self, entry: Entry, step: Step) -> Entry:
        number, removals = entry.id, round(self._timeouts.answer_s / self._timeouts.poll_s)
        while True:
            entry = self.insist(lambda: self._queue.entry(number), step)
            self.insist(self._monitor.poll, step)
            if entry.state != "live":
                return entry
            if step.stopping.is_set():
                if (removals := removals - 1) < -1:
                    raise Failed("the robot does not abort its mission")
                self.insist(lambda: self._queue.remove(number), step)
            self._clock.rest(self._timeouts.poll_s)


def describe(trouble: Exception) -> str:
    is_garbled = isinstance(trouble, Unusable)
    return f"the robot's answer cannot be read: {trouble}" if is_garbled else str(trouble)
