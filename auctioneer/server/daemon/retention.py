"""Prunes old missions. It finds and archives them on a thread of its own; the leader deletes."""

import threading
from pathlib import Path

import structlog

from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.store.archive import write_archive
from auctioneer.server.store.database import Database
from auctioneer.server.store.expiry import Ended, ended_before
from auctioneer.server.store.protocol import Expired, StoreError
from common.errors import InputError
from common.model.budget import DAY_S

# So few that a round which comes meanwhile waits about as long as for any other commit.
MISSIONS_PER_DELETION = 20
PAUSE_S = 0.02
SHORTEST_REST_S, LONGEST_REST_S = 1.0, 3600.0

log = structlog.get_logger()


class Retention:
    def __init__(
        self, daemon: DaemonHandle, database: Database, keep_days: float, archive: Path | None
    ) -> None:
        self._daemon = daemon
        self._database = database
        self._keep_s = keep_days * DAY_S
        self._archive = archive
        self.stopping = threading.Event()

    def run(self) -> None:
        rest_s = min(max(self._keep_s / self._daemon.speed / 10, SHORTEST_REST_S), LONGEST_REST_S)
        while not self.stopping.is_set():
            if self._daemon.trouble:
                self.stopping.wait(SHORTEST_REST_S)
                continue
            try:
                self._sweep()
            except (StoreError, InputError, OSError) as error:
                self._daemon.metrics.failed_prunings.inc()
                log.error("pruning is put off", reason=str(error))
            self.stopping.wait(rest_s)

    def _sweep(self) -> None:
        now = self._daemon.now()
        for ended in ended_before(self._database, now - self._keep_s, now):
            if self._archive:
                write_archive(self._archive, ended)
            for first in range(0, len(ended), MISSIONS_PER_DELETION):
                self._delete(ended[first : first + MISSIONS_PER_DELETION])
                if self.stopping.wait(PAUSE_S):
                    return
            log.info("pruned", missions=len(ended))

    def _delete(self, ended: list[Ended]) -> None:
        expired = Expired([each.id for each in ended], max(each.last_note for each in ended))
        self._daemon.inbox.post(lambda dispatcher, _: dispatcher.prune(expired)).result()
