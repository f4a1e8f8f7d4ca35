"""The one loop: lead while the store allows it, and stand by while it does not.

It is given its socket, store and clocks, so the fault simulator runs it as it is.
"""

import threading
from collections.abc import Callable, Iterable
from contextlib import closing

from auctioneer.core.events import Received
from auctioneer.server.daemon.handle import STANDBY, DaemonHandle
from auctioneer.server.daemon.journal import Journal
from auctioneer.server.daemon.leader import Leader
from auctioneer.server.daemon.port import Port
from auctioneer.server.daemon.watchdog import Watchdog
from auctioneer.server.store.protocol import CONFIRM_EVERY_S, Lead, LeaderStuck, StoreError
from common.errors import InputError

LONGEST_POLL_S = 0.25
RETRY_S = 1.0
# After being held up for longer, as by a freeze or a disk, the robots' silence is our own doing.
STALLED_S = 3.0


class Loop:
    def __init__(
        self,
        take_lead: Callable[[str], Lead | None],
        daemon: DaemonHandle,
        port: Port,
        journal: Journal,
        watchdog: Watchdog,
        *,
        is_shared: bool,
    ) -> None:
        self._take_lead = take_lead
        self._daemon = daemon
        self._port = port
        self._journal = journal
        self._watchdog = watchdog
        self._is_shared = is_shared
        self._clock = daemon.clock
        self._last_term = -1
        self.is_stopping = False
        # Set once the first try at the lead has had its outcome.
        self.has_role = threading.Event()

    def stop(self) -> None:
        """Safe in a signal handler, or from another thread."""
        self.is_stopping = True
        self._daemon.inbox.ring()

    def run(self) -> None:
        """A store that fails at the very first try is the user's to mend: that error is raised."""
        while not self.is_stopping:
            store = None
            try:
                if store := self._take_lead(self._daemon.site.timezone):
                    with closing(store):
                        self._lead(store)
                else:
                    self._refuse_commands(STANDBY)
                    self._idle(LONGEST_POLL_S)
            except InputError:
                raise
            except Exception as error:
                is_first = not (store or self.has_role.is_set() or self.is_stopping)
                if is_first and not isinstance(error, LeaderStuck):
                    raise
                self._recover(error)
        self._daemon.inbox.refusal = reason = "the auctioneer is stopping"
        self._daemon.inbox.turn_away(reason)

    def _recover(self, error: Exception) -> None:
        """Memory may be ahead of the store, so the next leader starts from the store alone."""
        self._daemon.metrics.failed_turns.inc()
        if isinstance(error, StoreError):
            self._refuse_commands(f"the store cannot be written: {error}")
        else:
            self._journal.log.error("a turn failed", exc_info=error)
            self._refuse_commands("the auctioneer is recovering from a fault of its own")
        self._idle(RETRY_S)

    def _refuse_commands(self, reason: str) -> None:
        inbox, self._watchdog.lead = self._daemon.inbox, None
        if self._is_shared:
            self._daemon.live_view = None
        if reason != inbox.refusal:
            inbox.refusal = reason
            inbox.turn_away(reason)
            log = self._journal.log
            (log.info if reason == STANDBY else log.error)("not leading", reason=reason)
        self.has_role.set()

    def _idle(self, seconds: float) -> None:
        until = self._clock.monotonic() + seconds
        while not self.is_stopping and (wait_s := until - self._clock.monotonic()) > 0:
            for _ in self._listen(wait_s)[1]:
                self._journal.drop("not_leading")

    def _lead(self, store: Lead) -> None:
        clock, self._watchdog.lead = self._clock, store
        if self.has_role.is_set() and store.term != self._last_term + 1:
            self._take_over()
        self._last_term = store.term
        clock.resume_from(store.last_noted_at())
        leader = Leader(store, self._daemon, self._port, self._journal)
        # Starting may have taken long enough to lose the lead.
        self._check(store, leader, 0.0)
        self._daemon.inbox.refusal = None
        self._journal.log.info("leading", term=store.term)
        self.has_role.set()
        checked_at, worked_s = clock.monotonic(), clock.worked_s()
        try:
            while not self.is_stopping:
                revoked, messages = self._listen(leader.wait_s)
                if (gap_s := clock.monotonic() - checked_at) >= CONFIRM_EVERY_S:
                    self._check(store, leader, gap_s - (clock.worked_s() - worked_s))
                    checked_at, worked_s = clock.monotonic(), clock.worked_s()
                leader.turn(revoked, messages)
        except Exception:
            leader.dismiss_agents()
            raise
        leader.dismiss_agents()

    def _take_over(self) -> None:
        """Since we last looked, the site file may have been edited and the wall clock mended."""
        try:
            self._daemon.site = self._daemon.read_site()
        except (InputError, OSError) as error:
            self._journal.log.error("the site file is refused", reason=str(error))
        self._clock.reset()

    def _check(self, store: Lead, leader: Leader, gap_s: float) -> None:
        began = self._clock.monotonic()
        self._clock.steer()
        if self._is_shared:
            store.confirm_lead()
        if (gap_s := gap_s + self._clock.monotonic() - began) > STALLED_S:
            self._journal.log.warning("the daemon was held up", seconds=round(gap_s, 1))
            leader.start_afresh()

    def _listen(self, wait_s: float) -> tuple[list[str], Iterable[Received]]:
        self._watchdog.moved_at = self._clock.monotonic()
        return self._port.listen(min(max(wait_s, 0), LONGEST_POLL_S))
