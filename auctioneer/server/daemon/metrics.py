"""What is counted as it happens. Gauges of the present state are read from the daemon."""

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector

from auctioneer.core.events import Effects
from common.model.mission import FINAL_STATUSES

QUICK_S = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5)
LATE_S = (0, 30, 60, 120, 300, 600, 1800, 3600)
DROP_REASONS = (
    "malformed",
    "oversized",
    "stale",
    "unknown_key",
    "impostor",
    "revoked",
    "unsent",
    "not_leading",
    "harmful",
)


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        self._rounds = self._histogram("round_seconds", "From a call to its close", QUICK_S)
        self._lateness = self._histogram("lateness_seconds", "Of done missions, past due", LATE_S)
        self._requested = self._counter("missions_requested", "Missions accepted")
        self._finished = self._counter("missions_finished", "Missions ended", "status")
        self._dropped = self._counter("dropped_messages", "Messages not acted on", "reason")
        self.failed_turns = self._counter("failed_turns", "Turns undone, as when the disk is full")
        self.failed_prunings = self._counter("failed_prunings", "As when the archive is full")
        for status in sorted(FINAL_STATUSES):
            self._finished.labels(status)
        for reason in DROP_REASONS:
            self._dropped.labels(reason)

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(f"auctioneer_{name}", meaning, labels, registry=self.registry)

    def _histogram(self, name: str, meaning: str, buckets: tuple[float, ...]) -> Histogram:
        return Histogram(f"auctioneer_{name}", meaning, buckets=buckets, registry=self.registry)

    def drop(self, reason: str) -> None:
        self._dropped.labels(reason).inc()

    def count(self, effects: Effects) -> None:
        for seconds in effects.rounds_s:
            self._rounds.observe(seconds)
        for reason in effects.dropped:
            self.drop(reason)
        for note in effects.changes.notes:
            if note.kind == "requested":
                self._requested.inc()
            elif note.kind in FINAL_STATUSES:
                self._finished.labels(note.kind).inc()
            if note.kind == "done" and note.mission:
                record = effects.changes.missions[note.mission]
                self._lateness.observe(max(0.0, (record.end or note.at) - record.mission.due))
