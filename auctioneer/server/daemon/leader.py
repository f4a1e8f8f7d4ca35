"""One spell as the leader: the turns of the auction, until the store fails or the daemon stops."""

from collections.abc import Iterable, Sequence
from typing import Any

from auctioneer.core.events import Lose, Received, Send
from auctioneer.server.daemon.dispatcher import Dispatcher
from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.daemon.inbox import Job, Reload
from auctioneer.server.daemon.journal import Journal
from auctioneer.server.daemon.live_view import LiveView
from auctioneer.server.daemon.port import Port
from auctioneer.server.daemon.quarantine import Quarantine
from auctioneer.server.daemon.site_fit import check_reload
from auctioneer.server.daemon.unavailable import Unavailable
from auctioneer.server.store.protocol import Lead, StoreError
from common.errors import InputError
from common.wire.messages import Rejoin

# New missions taken in one turn, so that a flood of them leaves room for the robots' messages.
MISSIONS_PER_TURN = 250


class Leader:
    def __init__(self, store: Lead, daemon: DaemonHandle, port: Port, journal: Journal) -> None:
        self._store = store
        self._daemon = daemon
        self._port = port
        self._journal = journal
        self._quarantine = Quarantine(daemon.clock.monotonic)
        self._begin_epoch()

    def _begin_epoch(self) -> None:
        daemon = self._daemon
        self._dispatcher = Dispatcher(self._store, daemon.new_settings(), daemon.now())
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
                self._port.send(Send([member.address], rejoin))

    @property
    def wait_s(self) -> float:
        """Real seconds until the next turn is due."""
        daemon = self._daemon
        return 0.0 if daemon.inbox else (self._dispatcher.deadline - daemon.now()) / daemon.speed

    def turn(self, revoked: Iterable[str], messages: Iterable[Received]) -> None:
        for robot in revoked:
            self._dispatcher.handle(Lose(robot, "its key was revoked"), self._daemon.now())
        heard = [received for received in messages if self._admits(received)]
        jobs = self._daemon.inbox.take(MISSIONS_PER_TURN)
        if not self._quarantine.is_wary:
            self._try(heard, jobs)
            return
        # A fault with no input is nobody's doing, and ends the spell.
        self._commit((), ())
        for received in heard:
            if self._admits(received):
                self._try([received], (), is_alone=True)
        for job in jobs:
            self._try((), [job], is_alone=True)

    def _admits(self, received: Received) -> bool:
        if shunned := self._quarantine.shuns(received.message.robot):
            self._journal.drop("harmful", f"from {received.message.robot}")
        return not shunned

    def _try(
        self, heard: Sequence[Received], jobs: Sequence[Job], *, is_alone: bool = False
    ) -> None:
        """After a fault of our own, go back to what is stored, and carry on without its cause."""
        try:
            self._commit(heard, jobs)
        except StoreError:
            raise
        except Exception as error:
            self._journal.log.error("a turn failed", exc_info=error)
            self._daemon.metrics.failed_turns.inc()
            self._quarantine.grow_wary()
            for received in heard if is_alone else ():
                self._quarantine.shun(received.message.robot)
            for job in jobs:
                job.answer(
                    InputError(f"the auctioneer fails on this request ({error!r})")
                    if is_alone
                    else Unavailable("a turn failed; send it again, with the same id")
                )
            self.start_afresh()

    def _commit(self, heard: Sequence[Received], jobs: Sequence[Job]) -> None:
        now = self._daemon.now()
        for received in heard:
            self._dispatcher.handle(received, now)
        outcomes = [self._work(job, now) for job in jobs]
        self._end_turn()
        for job, outcome in zip(jobs, outcomes, strict=True):
            job.answer(outcome)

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
        effects = self._dispatcher.end_turn(daemon.now(), self._port.send)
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
