"""The agent's steps, as orders and instant actions."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import structlog

from common.errors import InputError
from robot_agent.drivers.clock import TICK_S, Clock
from robot_agent.drivers.interface import Context, Driver, Finding, Leg, Mission, Step, Stop
from robot_agent.drivers.vda5050 import chores
from robot_agent.drivers.vda5050.actions import tasks_at, tasks_of_whole
from robot_agent.drivers.vda5050.broker import BrokerLine
from robot_agent.drivers.vda5050.check import check_vehicle
from robot_agent.drivers.vda5050.driving import Driving
from robot_agent.drivers.vda5050.inquiries import Inquiries
from robot_agent.drivers.vda5050.serving import Serving
from robot_agent.drivers.vda5050.settings import read_settings
from robot_agent.drivers.vda5050.state_reporter import StateReporter
from robot_agent.drivers.vda5050.upkeep import Upkeep
from robot_agent.drivers.vda5050.vehicle import Vehicle
from robot_agent.drivers.vda5050.vehicle_link import VehicleLink

IDLE_TICK_S = 0.25


class Vda5050Driver(Driver):
    def __init__(
        self, context: Context, line: BrokerLine | None = None, clock: Clock | None = None
    ) -> None:
        super().__init__(context)
        if (path := context.settings_file) is None:
            raise InputError("--driver vda5050 needs --driver-config, to name the broker")
        self._settings = settings = read_settings(context.settings, path, context.robot_id)
        self.notice_s = settings.notice_s if settings.order_updates else 0.0
        self._clock = clock or Clock()
        line = line or BrokerLine(settings.broker, path.parent)
        self._link = VehicleLink(
            line, self._clock, settings, settings.serial_number or context.robot_id
        )
        self._vehicle = vehicle = Vehicle(
            context, self._link, settings, lambda: self._reporter.report()
        )
        self._reporter: StateReporter = StateReporter(vehicle)
        self._driving = Driving(vehicle)
        self._serving = Serving(vehicle)
        self._upkeep = Upkeep(vehicle)
        # Held by whichever gives the vehicle orders: a step, or the upkeep.
        self._helm = threading.Lock()
        self._is_closed = False

    def open(self) -> None:
        """Returns at once, with a fault that the first good state clears."""
        self._reporter.report()
        self._link.start()
        self._clock.spawn(self._watch)

    def close(self) -> None:
        self._is_closed = True
        self._link.close()

    def check(self) -> Iterator[Finding]:
        folder = (self.context.settings_file or Path()).parent
        return check_vehicle(self._vehicle, BrokerLine(self._settings.broker, folder))

    def recover(self) -> None:
        self._upkeep.restore()

    def _watch(self) -> None:
        settings = self._settings
        inquiries = Inquiries(
            self._link, settings.timeouts, wants_factsheet=bool(settings.capabilities)
        )
        self._upkeep.stepped_at = self._clock.now()
        while not self._is_closed:
            try:
                self._reporter.report()
                inquiries.ask()
                self._tend()
            except Exception as error:
                # Without this thread, the agent would go on trusting its last report.
                structlog.get_logger().exception("the driver raised", robot=self.context.robot_id)
                self.context.report_fault(f"its driver raised {type(error).__name__}: {error}")
            self._clock.rest(IDLE_TICK_S)

    def _tend(self) -> None:
        if self._helm.acquire(blocking=False):
            try:
                self._upkeep.tend()
            finally:
                self._helm.release()

    @contextmanager
    def _step(self, kind: str, step: Step) -> Iterator[None]:
        while not self._helm.acquire(blocking=False):
            self._clock.rest(TICK_S)
        try:
            self._vehicle.place = self._vehicle.place or step.place
            self._reporter.turn_to(kind)
            yield
        finally:
            self._upkeep.stepped_at = self._clock.now()
            self._helm.release()
            self._reporter.turn_to(None)

    def drive(self, leg: Leg, step: Step) -> None:
        with self._step("leg", step):
            self._driving.drive(leg, step)
            # Of places that share a node, it is now at this one.
            if self._vehicle.geography.share_a_node(self._vehicle.place, leg.end):
                self._vehicle.place = leg.end

    def act(self, stop: Stop, step: Step) -> None:
        self._vehicle.missions.append(stop.mission.id)
        with self._step("stop", step):
            self._serving.perform(
                tasks_at(stop, step.id, self._settings), step, vouch=stop.is_first
            )

    def follow(self, stop: Stop, step: Step) -> None:
        with self._step("stop", step):
            self._serving.follow(tasks_at(stop, step.id, self._settings), step, vouch=stop.is_first)

    def resume(self, mission: Mission, step: Step) -> None:
        with self._step("stop", step):
            self._serving.follow(tasks_of_whole(mission, step.id, self._settings), step, vouch=True)

    def await_person(self, stop: Stop, step: Step) -> None:
        with self._step("wait", step):
            chores.await_press(self._vehicle, stop, step, self._reporter.alarms.of_step.append)

    def charge(self, step: Step) -> None:
        with self._step("charge", step):
            chores.charge(self._vehicle, self._driving, step)
