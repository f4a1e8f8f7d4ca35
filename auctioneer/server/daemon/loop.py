"""The one poll loop: lead while the store allows it, and stand by while it does not."""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import closing

import structlog
import zmq

from auctioneer.core.events import Received
from auctioneer.server.daemon.clock import SiteClock
from auctioneer.server.daemon.gateway import STANDBY, Gateway
from auctioneer.server.daemon.journal import Journal
from auctioneer.server.daemon.switchboard import Switchboard
from auctioneer.server.daemon.term import Term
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
        gateway: Gateway,
        switchboard: Switchboard,
        journal: Journal,
        clock: SiteClock,
    ) -> None:
        self._database = database
        self._gateway = gateway
        self._switchboard = switchboard
        self._journal = journal
        self._clock = clock
        self._stopping = self._stood_by = False
        self._open_doors: Callable[[], None] = lambda: None
        self._poller = zmq.Poller()
        self._bell = gateway.inbox.bell.fileno()
        for source in filter(None, (switchboard.socket, switchboard.doorman, self._bell)):
            self._poller.register(source, zmq.POLLIN)

    def stop(self) -> None:
        """Safe in a signal handler, or from another thread."""
        self._stopping = True
        self._gateway.inbox.ring()

    def run(self, store: SqlStore | None, open_doors: Callable[[], None]) -> None:
        """`store` is from a first try at the lead. The doors open once its outcome is known."""
        self._open_doors = open_doors
        while not self._stopping:
            try:
                if store := store or take_lead(self._database, self._gateway.site.timezone):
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
        self._gateway.inbox.refuse("the auctioneer is stopping")

    def _announce(self) -> None:
        open_doors, self._open_doors = self._open_doors, lambda: None
        open_doors()

    def _recover(self, error: Exception) -> None:
        """Memory may be ahead of the store, so the next term starts from the store alone."""
        self._gateway.metrics.failed_turns.inc()
        if isinstance(error, StoreError):
            self._refuse_commands(f"the store cannot be written: {error}")
        else:
            log.error("a turn failed", exc_info=error)
            self._refuse_commands("the auctioneer is recovering from a fault of its own")
        self._idle(RETRY_S)

    def _refuse_commands(self, reason: str) -> None:
        if self._database.is_shared:
            self._gateway.board = None
        if reason != self._gateway.trouble:
            (log.info if reason == STANDBY else log.error)("not leading", reason=reason)
            self._gateway.inbox.refuse(reason)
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
        term = Term(store, self._gateway, self._switchboard, self._journal)
        self._gateway.inbox.refusal = None
        log.info("leading", state=self._database.label)
        self._announce()
        checked_at, worked_s = time.monotonic(), time.process_time()
        try:
            while not self._stopping:
                revoked, messages = self._listen(term.wait_s)
                if (gap_s := time.monotonic() - checked_at) >= CONFIRM_EVERY_S:
                    self._check(store, term, gap_s - (time.process_time() - worked_s))
                    checked_at, worked_s = time.monotonic(), time.process_time()
                term.turn(revoked, messages)
        finally:
            term.dismiss_agents()

    def _catch_up_with_site(self) -> None:
        """The leader may have taken up an edited file while we stood by."""
        self._stood_by = False
        try:
            self._gateway.site = load_site(self._gateway.site_file)
        except (InputError, OSError) as error:
            log.error("the site file is refused", reason=str(error))

    def _check(self, store: SqlStore, term: Term, gap_s: float) -> None:
        self._clock.steer()
        if self._database.is_shared:
            store.confirm_lead()
        if gap_s > STALLED_S:
            log.warning("the daemon was held up", seconds=round(gap_s, 1))
            term.start_afresh()

    def _listen(self, wait_s: float) -> tuple[list[str], Iterable[Received]]:
        """The robots whose keys were revoked, and the messages that have come."""
        switchboard, inbox = self._switchboard, self._gateway.inbox
        ready = dict(self._poller.poll(math.ceil(min(max(wait_s, 0), LONGEST_POLL_S) * 1000)))
        revoked = switchboard.take_revoked()
        if self._bell in ready:
            inbox.silence()
        if switchboard.doorman and switchboard.doorman in ready:
            switchboard.answer_handshake(switchboard.doorman)
        return revoked, switchboard.receive() if switchboard.socket in ready else ()
