"""Running a driver where it can block or raise without harm to heartbeats and bids."""

import queue
import secrets
import threading
import time
from collections.abc import Callable

import structlog

from robot_agent.core import events
from robot_agent.core.events import Act, Await, Command, Drive, Halt, Onward, Recover, StepEnded
from robot_agent.drivers.interface import (
    Context,
    Driver,
    Failed,
    Step,
    Stopped,
    defines,
    takes_whole_missions,
)

FIRST_REOPEN_S = 0.5
LONGEST_REOPEN_S = 10.0
STOP_EVERY_S = 1.0
# What an exiting agent allows its driver: first to pass on a stop, then to close.
PARTING_S = 1.0

log = structlog.get_logger()


class Task:
    def __init__(self, command: events.Step, place: str, charge_wh: float) -> None:
        self.command = command
        name = command.id if isinstance(command, Act) else secrets.token_hex(8)
        self.step = Step(name, place, charge_wh)
        self.begun = False
        self.ended = threading.Event()
        # Held while `Driver.stop` runs, so that a slow one cannot hit the next step.
        self.stop_lock = threading.Lock()


class DriverThread:
    def __init__(self, driver: Driver, context: Context, post: Callable[[StepEnded], None]) -> None:
        self.context = context
        self.started = False
        self._driver = driver
        self._post = post
        self.whole_missions = takes_whole_missions(type(driver))
        self.notice_s = 0.0 if self.whole_missions else driver.notice_s
        self._tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
        self._latest: Task | None = None

    def start(self) -> None:
        self.started = True
        if defines(type(self._driver), "open"):
            self.context.hinder("its driver is starting")
        _spawn(self._work)

    def obey(self, command: Command, place: str, charge_wh: float) -> None:
        if isinstance(command, events.Step):
            self._latest = Task(command, place, charge_wh)
            self._tasks.put(self._latest)
        elif isinstance(command, Recover) and not self.whole_missions:
            _spawn(lambda: _guarded(self._driver.recover))
        elif isinstance(command, Onward) and self._latest:
            self._latest.step.onward.append(command.leg)
        elif isinstance(command, Halt) and (task := self._latest):
            task.step.stopping.set()
            if defines(type(self._driver), "stop"):
                _spawn(lambda: self._keep_stopping(task))

    def close(self) -> None:
        """A step that was not asked to stop is left to the robot, for the next run to resume."""
        if self._latest and self._latest.step.stopping.is_set():
            self._latest.ended.wait(PARTING_S)
        _spawn(lambda: _guarded(self._driver.close)).join(PARTING_S)

    def _work(self) -> None:
        pause_s = FIRST_REOPEN_S
        while error := _guarded(self._driver.open):
            self.context.hinder(f"its driver cannot start: {error}")
            time.sleep(pause_s)
            pause_s = min(pause_s * 2, LONGEST_REOPEN_S)
        self.context.hinder(None)
        while True:
            task = self._tasks.get()
            task.begun = True
            ended = self.perform(task.command, task.step)
            task.ended.set()
            self._post(ended)
            with task.stop_lock:
                pass

    def perform(self, command: events.Step, step: Step) -> StepEnded:
        # The robot may be at it already: since the last run, or by running on from the last leg.
        under_way = command.resume if isinstance(command, Act) else self.notice_s
        if step.stopping.is_set() and not (under_way and isinstance(command, Act | Drive)):
            return StepEnded("stopped", nothing_on_board=True)
        try:
            self._call(command, step)
        except (Stopped, Failed) as end:
            # A driver's own subclass may not have passed on to our __init__.
            vouched = getattr(end, "nothing_on_board", False)
            return StepEnded(
                "stopped" if isinstance(end, Stopped) else "failed", None, str(end), vouched
            )
        except BaseException as error:
            log.exception("the driver raised", robot=self.context.robot_id)
            return StepEnded("failed", reason=f"its driver raised {_described(error)}")
        return StepEnded("done")

    def _call(self, command: events.Step, step: Step) -> None:
        """For a driver that takes whole missions, a trip is one leg and a mission one act."""
        driver = self._driver
        if isinstance(command, Drive) and self.whole_missions:
            driver.go_to(command.leg.end, step)
        elif isinstance(command, Drive):
            driver.drive(command.leg, step)
        elif isinstance(command, Await):
            driver.await_person(command.stop, step)
        elif not isinstance(command, Act):
            driver.charge(step)
        elif command.whole:
            (driver.resume if command.resume else driver.carry_out)(command.stop.mission, step)
        elif self.whole_missions:
            raise Failed("the mission was begun stop by stop, which this driver cannot do")
        else:
            (driver.follow if command.resume else driver.act)(command.stop, step)

    def _keep_stopping(self, task: Task) -> None:
        """Repeated, since the first call may come before the driver has set the robot going."""
        while True:
            with task.stop_lock:
                if task.ended.is_set():
                    return
                if task.begun:
                    _guarded(self._driver.stop)
            task.ended.wait(STOP_EVERY_S if task.begun else 0.05)


def _guarded(method: Callable[[], None]) -> str | None:
    """What went wrong, if anything. Even `sys.exit` must not end the thread unnoticed."""
    try:
        method()
    except Failed as failed:
        return str(failed) or "it failed"
    except BaseException as error:
        log.exception("the driver raised", method=method.__name__)
        return _described(error)
    return None


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _spawn(work: Callable[[], object]) -> threading.Thread:
    # A driver that blocks for ever must not keep the process alive.
    thread = threading.Thread(target=work, name="driver", daemon=True)
    thread.start()
    return thread
