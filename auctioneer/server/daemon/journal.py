"""The daemon's log: a line for each note, and now and then one for what it drops."""

import time
from collections.abc import Iterable
from math import inf

from structlog.typing import FilteringBoundLogger

from auctioneer.core.records import Note
from auctioneer.server.daemon.metrics import Metrics

WARN_EVERY_S = 10.0
MAX_PROBLEM_LENGTH = 300
TROUBLE = {"interrupted", "rejected", "late_report", "lost", "refused", "missed"}
# These come with any restart or lift ride, and are only counted.
ROUTINE_DROPS = {"stale", "unsent", "not_leading"}
DETAILS = ("mission", "robot", "from_robot", "round", "by", "text")


class Journal:
    def __init__(self, metrics: Metrics, log: FilteringBoundLogger) -> None:
        self._metrics = metrics
        self.log = log
        self._warned_at: dict[str, float] = {}

    def write(self, notes: Iterable[Note]) -> None:
        for note in notes:
            details = {name: value for name in DETAILS if (value := getattr(note, name))}
            event: str = note.kind
            if note.kind == "round":
                event = "awarded" if note.robot else "not awarded"
            (self.log.warning if note.kind in TROUBLE else self.log.info)(event, **details)

    def drop(self, reason: str, problem: str = "") -> None:
        self._metrics.drop(reason)
        if reason in ROUTINE_DROPS:
            return
        if time.monotonic() - self._warned_at.get(reason, -inf) >= WARN_EVERY_S:
            self._warned_at[reason] = time.monotonic()
            self.log.warning(
                "dropped a message", reason=reason, problem=problem[:MAX_PROBLEM_LENGTH]
            )
