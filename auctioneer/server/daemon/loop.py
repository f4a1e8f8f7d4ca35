"""The one poll loop: lead while the store allows it, and stand by while it does not."""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import closing

import structlog
import zmq

from auctioneer.core.events import Received
from auctioneer.server.daemon.agent_socket import AgentSocket
from auctioneer.server.daemon.clock import SiteClock
from auctioneer.server.daemon.handle import STANDBY, DaemonHandle
from auctioneer.server.daemon.journal import Journal
from auctioneer.server.daemon.leader import Leader
from auctioneer.server.store.database import CONFIRM_EVERY_S, Database
from auctioneer.server.store.protocol import StoreError
from auctioneer.server.store.writer import SqlStore, take_lead
from common.errors import InputError
from common.files.site_file import load_site

LONGEST_POLL_S = 0.25
RETRY_S = 1.0
# After being held up for longer, as by a freeze or a disk, the robots' silence is our own doing.
STALLED_S = 3.0

log = structlog.get_logger()


class Loop:
    def __init__(
        self,
        database: Database,
        daemon: DaemonHandle,
        agent_socket: AgentSocket,
        journal: Journal,
        clock: SiteClock,
    ) -> None:
        self._database = database
        self._daemon = daemon
        self._agent_socket = agent_socket
        self._journal = journal
        self._clock = clock
        self._stopping = self._stood_by = False
        self._open_doors: Callable[[], None] = lambda: None
        self._poller = zmq.Poller()
        self._bell = daemon.inbox.bell.fileno()
        for source in filter(None, (agent_socket.socket, agent_socket.doorman, self._bell)):
            self._poller.register(source, zmq.POLLIN)

    def stop(self) -> None:
        """Safe in a signal handler, or from another thread."""
        self._stopping = True
        self._daemon.inbox.ring()

    def run(self, store: SqlStore | None, open_doors: Callable[[], None]) -> None:
        """`store` is from a first try at the lead. The doors open once its outcome is known."""
        self._open_doors = open_doors
        while not self._stopping:
            try:
                if store := store or take_lead(self._database, self._daemon.site.timezone):
                    with closing(store):
                        self._lead(store)
                else:
                    self._refuse_commands(STANDBY)
                    self._stood_by = True
                    self._idle(LONGEST_POLL_S)
            except InputError:
                raise
            except Exception as error:
                self._recover(error)
            store = None
        self._daemon.inbox.refuse("the auctioneer is stopping")

    def _announce(self) -> None:
        open_doors, self._open_doors = self._open_doors, lambda: None
        open_doors()

    def _recover(self, error: Exception) -> None:
        """Memory may be ahead of the store, so the next leader starts from the store alone."""
        self._daemon.metrics.failed_turns.inc()
        if isinstance(error, StoreError):
            self._refuse_commands(f"the store cannot be written: {error}")
        else:
            log.error("a turn failed", exc_info=error)
            self._refuse_commands("the auctioneer is recovering from a fault of its own")
        self._idle(RETRY_S)

    def _refuse_commands(self, reason: str) -> None:
        if self._database.is_shared:
            self._daemon.live_view = None
        if reason != self._daemon.trouble:
            (log.info if reason == STANDBY else log.error)("not leading", reason=reason)
            self._daemon.inbox.refuse(reason)
        self._announce()

    def _idle(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while not self._stopping and (wait_s := until - time.monotonic()) > 0:
            for _ in self._listen(wait_s)[1]:
                self._journal.drop("not_leading")

    def _lead(self, store: SqlStore) -> None:
        if self._stood_by:
            self._catch_up_with_site()
        self._clock.resume_from(store.last_noted_at())
        leader = Leader(store, self._daemon, self._agent_socket, self._journal)
        self._daemon.inbox.refusal = None
        log.info("leading", state=self._database.label)
        self._announce()
        checked_at, worked_s = time.monotonic(), time.process_time()
        try:
            while not self._stopping:
                revoked, messages = self._listen(leader.wait_s)
                if (gap_s := time.monotonic() - checked_at) >= CONFIRM_EVERY_S:
                    self._check(store, leader, gap_s - (time.process_time() - worked_s))
                    checked_at, worked_s = time.monotonic(), time.process_time()
                leader.turn(revoked, messages)
        finally:
            leader.dismiss_agents()

    def _catch_up_with_site(self) -> None:
        """The leader may have taken up an edited file while we stood by."""
        self._stood_by = False
        try:
            self._daemon.site = load_site(self._daemon.site_file)
        except (InputError, OSError) as error:
            log.error("the site file is refused", reason=str(error))

    def _check(self, store: SqlStore, leader: Leader, gap_s: float) -> None:
        self._clock.steer()
        if self._database.is_shared:
            store.confirm_lead()
        if gap_s > STALLED_S:
            log.warning("the daemon was held up", seconds=round(gap_s, 1))
            leader.start_afresh()

    def _listen(self, wait_s: float) -> tuple[list[str], Iterable[Received]]:
        """The robots whose keys were revoked, and the messages that have come."""
        agent_socket, inbox = self._agent_socket, self._daemon.inbox
        ready = dict(self._poller.poll(math.ceil(min(max(wait_s, 0), LONGEST_POLL_S) * 1000)))
        revoked = agent_socket.take_revoked()
        if self._bell in ready:
            inbox.silence()
        if agent_socket.doorman and agent_socket.doorman in ready:
            agent_socket.answer_handshake(agent_socket.doorman)
        return revoked, agent_socket.receive() if agent_socket.socket in ready else ()
