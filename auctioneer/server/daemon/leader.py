"""One spell as the leader: the turns of the auction, until the store fails or the daemon stops."""

import secrets
from collections.abc import Iterable
from typing import Any

from auctioneer.core.events import Lose, Received, Send
from auctioneer.core.settings import Settings
from auctioneer.server.daemon.agent_socket import AgentSocket
from auctioneer.server.daemon.dispatcher import Dispatcher
from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.daemon.inbox import Job, Reload
from auctioneer.server.daemon.intake import Unavailable
from auctioneer.server.daemon.journal import Journal
from auctioneer.server.daemon.live_view import LiveView
from auctioneer.server.daemon.site_fit import check_reload
from auctioneer.server.store.writer import SqlStore
from common.errors import InputError
from common.wire.messages import Rejoin

# New missions taken in one turn, so that a flood of them leaves room for the robots' messages.
MISSIONS_PER_TURN = 250


class Leader:
    def __init__(
        self, store: SqlStore, daemon: DaemonHandle, agent_socket: AgentSocket, journal: Journal
    ) -> None:
        self._store = store
        self._daemon = daemon
        self._agent_socket = agent_socket
        self._journal = journal
        self._begin_epoch()

    def _begin_epoch(self) -> None:
        daemon = self._daemon
        settings = Settings(
            site=daemon.site,
            epoch=secrets.token_hex(6),
            speed=daemon.speed,
            trading=daemon.trading,
        )
        self._dispatcher = Dispatcher(self._store, settings, daemon.now())
        self._live_view = daemon.live_view = LiveView(self._dispatcher)
        daemon.last_note = self._store.last_note

    def start_afresh(self) -> None:
        """As after a restart: every robot joins again, and has its full timeout to do so."""
        self.dismiss_agents()
        self._begin_epoch()

    def dismiss_agents(self) -> None:
        """They would find out by themselves, a heartbeat or a silence later."""
        epoch, now = self._dispatcher.settings.epoch, self._daemon.now()
        for member in self._dispatcher.core.members.values():
            if member.session:
                rejoin = Rejoin(
                    epoch=epoch, now=now, session=member.session, sequence=member.sequence
                )
                self._agent_socket.send(Send([member.address], rejoin))

    @property
    def wait_s(self) -> float:
        """Real seconds until the next turn is due."""
        daemon = self._daemon
        return 0.0 if daemon.inbox else (self._dispatcher.deadline - daemon.now()) / daemon.speed

    def turn(self, revoked: Iterable[str], messages: Iterable[Received]) -> None:
        dispatcher, now = self._dispatcher, self._daemon.now()
        for robot in revoked:
            dispatcher.handle(Lose(robot, "its key was revoked"), now)
        for received in messages:
            dispatcher.handle(received, now)
        jobs = list(self._daemon.inbox.take(MISSIONS_PER_TURN))
        try:
            outcomes = [self._work(job, now) for job in jobs]
            self._end_turn()
        except Exception as error:
            problem = f"it could not be recorded ({error}); send it again, with the same id"
            for job in jobs:
                job.future.set_exception(Unavailable(problem))
            raise
        for job, outcome in zip(jobs, outcomes, strict=True):
            if isinstance(outcome, InputError):
                job.future.set_exception(outcome)
            else:
                job.future.set_result(outcome)

    def _work(self, job: Job, now: float) -> Any:
        try:
            if isinstance(job.work, Reload):
                self._reload(job.work)
                return None
            return job.work(self._dispatcher, now)
        except InputError as refusal:
            return refusal

    def _end_turn(self) -> None:
        daemon = self._daemon
        effects = self._dispatcher.end_turn(daemon.now(), self._agent_socket.send)
        self._live_view.post(effects.changes)
        if effects.changes.notes:
            daemon.last_note = self._store.last_note
            self._journal.write(effects.changes.notes)
        daemon.metrics.count(effects)

    def _reload(self, order: Reload) -> None:
        core = self._dispatcher.core
        robots, recurrences = (m.record for m in core.members.values()), self._live_view.recurrences
        closures = core.ledger.site_record.closures
        check_reload(order.site, core.missions.values(), robots, recurrences.values(), closures)
        core.ledger.note("reloaded", by=order.by)
        self._end_turn()
        self._daemon.site = order.site
        self.start_afresh()
