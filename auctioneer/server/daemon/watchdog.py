"""Watches the loop from other threads, so that nothing that it waits for can hang it unseen.

A loop that is held up keeps the lead for a while, since the next leader might be held up by the
same work. Each time that while runs out it doubles, so that any work that ends is got through.
"""

from collections.abc import Callable

from structlog.typing import FilteringBoundLogger

from auctioneer.server.daemon.inbox import Inbox
from auctioneer.server.store.protocol import CONFIRM_EVERY_S, STUCK_AFTER_S, Lead

LOOK_EVERY_S = 0.25
FIRST_PATIENCE_S = 30.0
# After leading for this long with no stall, the patience is what it was at first.
SETTLED_AFTER_S = 300.0
HELD_UP = "the auction is held up, most likely by the store or a disk"


class Watchdog:
    def __init__(
        self,
        inbox: Inbox,
        sever: Callable[[], None],
        monotonic: Callable[[], float],
        log: FilteringBoundLogger,
    ) -> None:
        self._inbox = inbox
        self._sever = sever
        self._log = log
        self._monotonic = monotonic
        # The loop sets these two: the time of its latest turn, and its store while it leads.
        self.moved_at = monotonic()
        self.lead: Lead | None = None
        self._seen_moved_at = self._looked_at = self.moved_at
        self._held_s = self._steady_s = 0.0
        self._patience_s = FIRST_PATIENCE_S
        self.has_given_up = False

    def look(self) -> None:
        """Call it every LOOK_EVERY_S. It waits for nothing but the log, and for that last."""
        now = self._monotonic()
        # What stopped this thread too, such as a freeze, is over by now.
        passed_s, self._looked_at = min(now - self._looked_at, 2 * LOOK_EVERY_S), now
        if self.moved_at != self._seen_moved_at:
            self._see_progress(passed_s)
            return
        self._held_s += passed_s
        if self._held_s >= STUCK_AFTER_S and not self._inbox.stall:
            self._inbox.stall, self._steady_s = HELD_UP, 0.0
            self._inbox.turn_away(HELD_UP)
            self._log.error("held up", reason=HELD_UP)
        if self._held_s >= self._patience_s:
            self.has_given_up = True
            self._patience_s *= 2
            self._sever()
            self._log.error("gave up waiting", seconds=round(self._held_s))

    def _see_progress(self, passed_s: float) -> None:
        self._seen_moved_at, self._held_s = self.moved_at, 0.0
        self._inbox.stall, self.has_given_up = None, False
        self._steady_s += 0.0 if self._inbox.refusal else passed_s
        if self._steady_s >= SETTLED_AFTER_S:
            self._patience_s = FIRST_PATIENCE_S

    def vouch(self) -> None:
        """Tell the standbys that a busy leader is not a frozen one. It may wait for the store."""
        held_s = self._monotonic() - self.moved_at
        if (lead := self.lead) and CONFIRM_EVERY_S < held_s < self._patience_s:
            lead.keep_alive()
