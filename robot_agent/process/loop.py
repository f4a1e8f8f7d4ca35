"""The one poll loop: sockets and the driver in, the core's effects out."""

import math
import time

import zmq

from common.wire.messages import Assignment, Call, Queues
from robot_agent.core.agent import AgentCore
from robot_agent.core.events import Effects, Leave
from robot_agent.process.connection import Connection
from robot_agent.process.driver_thread import DriverThread
from robot_agent.process.journal import Journal
from robot_agent.process.mailbox import Mailbox
from robot_agent.process.memory_file import MemoryFile
from robot_agent.process.signals import StopSignals

LONGEST_POLL_S = 60.0


class Loop:
    def __init__(
        self,
        core: AgentCore,
        connection: Connection,
        driver: DriverThread,
        mailbox: Mailbox,
        memory_file: MemoryFile | None,
        journal: Journal,
    ) -> None:
        self._core = core
        self._connection = connection
        self._driver = driver
        self._mailbox = mailbox
        self._memory_file = memory_file
        self._journal = journal
        self._leaving = False

    def run(self, signals: StopSignals) -> None:
        signals.wake = self._mailbox.bell.ring
        self._connection.poller.register(self._mailbox.bell.descriptor, zmq.POLLIN)
        while not self._core.finished and signals.count < 2:
            if not signals.count or self._leaving:
                self._wait_and_listen()
            clock = time.monotonic()
            self._hear_driver(clock)
            if signals.count and not self._leaving:
                self._leave(clock)
            self._carry_out(self._core.advance(clock), clock)

    def _wait_and_listen(self) -> None:
        core, connection = self._core, self._connection
        # What a driver reports before the first welcome waits in the mailbox.
        mail_at = self._mailbox.deadline if self._driver.started else math.inf
        wait_s = min(core.deadline, mail_at) - time.monotonic()
        ready = dict(connection.poller.poll(math.ceil(min(max(wait_s, 0), LONGEST_POLL_S) * 1000)))
        if self._mailbox.bell.descriptor in ready:
            self._mailbox.bell.silence()
        for line, message in connection.receive(ready):
            was_connected = core.connected
            core.handle(message, time.monotonic())
            if isinstance(message, Call | Queues):
                continue
            if core.connected and not was_connected:
                connection.settle_on(line)
                self._journal.log.info("joined", auctioneer=line.address)
            elif core.connected and isinstance(message, Assignment):
                self._journal.assigned(message)
        if connection.is_broken and core.connected:
            core.disconnect(time.monotonic())

    def _hear_driver(self, clock: float) -> None:
        if vehicle := self._core.vehicle:
            self._driver.context.follow(vehicle, self._core.speed)
            if not self._driver.started:
                self._driver.start()
            for event in self._mailbox.take(clock):
                self._journal.heard(event)
                self._core.handle(event, clock)

    def _leave(self, clock: float) -> None:
        self._leaving = True
        self._core.handle(Leave(), clock)
        self._journal.leaving(self._core.underway)

    def _carry_out(self, effects: Effects, clock: float) -> None:
        if effects.memory and self._memory_file:
            self._memory_file.save(effects.memory)
        if effects.reconnect:
            self._connection.rebuild()
        for message in effects.messages:
            self._connection.send(message)
            self._journal.sent(message)
        if executor := self._core.executor:
            self._driver.context.loads = executor.loads
        for command in effects.commands:
            self._driver.obey(command, self._core.place or "", self._core.charge_wh(clock))
            self._journal.commanded(command)
