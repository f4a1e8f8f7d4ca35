"""The agent's steps, as entries in the robot's mission queue."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf

from common.errors import InputError
from common.files.toml_file import convert
from robot_agent.drivers.clock import Clock
from robot_agent.drivers.fields import Unusable
from robot_agent.drivers.interface import Context, Driver, Failed, Finding, Leg, Step, Stop, Stopped
from robot_agent.drivers.mir.api import Api
from robot_agent.drivers.mir.check import check_robot
from robot_agent.drivers.mir.driving import drive_leg
from robot_agent.drivers.mir.mission_queue import MissionQueue
from robot_agent.drivers.mir.monitor import Monitor
from robot_agent.drivers.mir.runner import CHORE, MOVE, STOP, Runner, describe
from robot_agent.drivers.mir.settings import Job, Settings
from robot_agent.drivers.mir.status import ERROR, EXECUTING, PAUSE, READY, read_status

# In polls: the agent's time to give the step that an entry of ours belongs to.
ORPHAN_AFTER = 10


class MirDriver(Driver):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        if (path := context.settings_file) is None:
            raise InputError("--driver mir needs --driver-config, to name the robot")
        self._settings = settings = convert(context.settings, Settings, path)
        if not (settings.move or any(place.move for place in settings.places.values())):
            raise InputError("move: is missing; name the robot's mission that drives to a position")
        self._clock, self._api = Clock(), Api(settings, path.parent)
        self._queue = MissionQueue(self._api)
        self._monitor = Monitor(context, self._api, settings, self._clock)
        self._runner = Runner(context, self._queue, self._monitor, settings.timeouts, self._clock)
        # Held by whichever works the queue: a step, or the idle watch.
        self._helm = threading.Lock()
        self._idle_polls = 0
        self._may_have_entries = True
        self._closing = threading.Event()

    def check(self) -> Iterator[Finding]:
        return check_robot(self.context, self._api, self._settings)

    def open(self) -> None:
        self._look()
        self._clock.spawn(self._watch)

    def close(self) -> None:
        self._closing.set()

    def _watch(self) -> None:
        while not self._closing.wait(self._settings.timeouts.poll_s):
            with self._helm:
                self._look()

    def _look(self) -> None:
        monitor, runner = self._monitor, self._runner
        self._idle_polls += 1
        try:
            if self._may_have_entries or (monitor.status and monitor.status.state == EXECUTING):
                live = [entry for entry in self._queue.recent() if entry.state == "live"]
                self._may_have_entries = bool(live)
                monitor.is_taken = not all(entry.tag for entry in live)
                monitor.is_ours_running = any(entry.tag for entry in live)
                # A move is left to end: it was cleared, and may be in a shared way just now.
                spared = self.context.map.layout.shared and not runner.abandoned
                if self._idle_polls > ORPHAN_AFTER:
                    runner.remove_ours([e for e in live if not (spared and e.tag.startswith(MOVE))])
            monitor.poll()
        except (Failed, Unusable) as trouble:
            # One lost request must not cost the robot its queue.
            if self._clock.now() - monitor.heard_at > self._settings.timeouts.answer_s:
                self.context.report_fault(describe(trouble))

    def recover(self) -> None:
        """Someone who holds the joystick, or the emergency stop, keeps the robot."""
        self._monitor.forget_catalogue()
        with suppress(Failed, Unusable):
            status = read_status(self._api.one("/status"))
            if status.state == ERROR or status.errors:
                self._api.ask("PUT", "/status", {"clear_error": True})
            if read_status(self._api.one("/status")).state == PAUSE:
                self._api.ask("PUT", "/status", {"state_id": READY})

    @contextmanager
    def _step(self) -> Iterator[None]:
        with self._helm:
            try:
                yield
            finally:
                self._idle_polls, self._may_have_entries, self._monitor.warnings = 0, True, []

    def drive(self, leg: Leg, step: Step) -> None:
        with self._step():
            drive_leg(leg, step, self.context, self._runner, self._monitor)

    def act(self, stop: Stop, step: Step) -> None:
        self._serve(stop, step, may_begin=True)

    def follow(self, stop: Stop, step: Step) -> None:
        self._serve(stop, step, may_begin=False)

    def _serve(self, stop: Stop, step: Step, *, may_begin: bool) -> None:
        first, dwell_s, last = self._settings.work_for(stop.mission).at(stop)
        with self._step():
            for number, job in enumerate([*first, None, *last]):
                if job is None:
                    self._clock.dwell(dwell_s / self.context.speed, step)
                    continue
                try:
                    self._run(
                        job, f"{STOP} {step.id}-{number}", stop, step, may_begin or number > 0
                    )
                except (Failed, Stopped) as ending:
                    ending.nothing_on_board &= number == 0
                    raise

    def _run(self, job: Job, tag: str, stop: Stop, step: Step, may_begin: bool) -> None:
        runner, monitor = self._runner, self._monitor
        if (entry := runner.insist(lambda: self._queue.find(tag), step)) is None:
            if not may_begin:
                raise Failed("the agent restarted, and the robot's queue has nothing of this stop")
            runner.clear_way(step)
            if monitor.place not in ("", stop.place):
                reason = f"the robot has been moved to {monitor.place}, away from {stop.place}"
                raise Failed(reason, nothing_on_board=True)
            catalogue = runner.insist(lambda: monitor.catalogue, step)
            entry = runner.queue(catalogue.request(job, stop.place, stop), tag, step)
        runner.watch(entry, job.mission, step)

    def charge(self, step: Step) -> None:
        if job := self._settings.charge:
            with self._step():
                self._chore(job, None, step)
        step.stopping.wait()

    def await_person(self, stop: Stop, step: Step) -> None:
        if job := self._settings.button:
            try:
                with self._step():
                    return self._chore(job, stop, step)
            except Failed as failure:
                # The person can still confirm through the auctioneer.
                self._monitor.warnings = [f"its button is out of use: {failure}"]
        try:
            return self._clock.dwell(inf, step)
        finally:
            self._monitor.warnings = []

    def _chore(self, job: Job, stop: Stop | None, step: Step) -> None:
        runner = self._runner
        runner.clear_way(step)
        catalogue = runner.insist(lambda: self._monitor.catalogue, step)
        request = catalogue.request(job, step.place, stop)
        runner.watch(runner.queue(request, f"{CHORE} {step.id}", step), job.mission, step)
