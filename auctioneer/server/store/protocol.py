"""What the dispatcher needs of a store."""

from collections.abc import Collection, Mapping
from typing import Protocol

from auctioneer.core.records import Changes, MissionRecord, SavedState
from auctioneer.server.recurring.timetable import Recurrence


class StoreError(Exception):
    """The store could not be read or written. A failed commit may yet have taken effect."""


class Store(Protocol):
    """Records go in and come out as copies: the core changes its own in place."""

    def load(self) -> SavedState:
        """The open missions in the order of their submission, the robots and the closures."""

    def load_recurrences(self) -> list[Recurrence]: ...

    def find(self, ids: Collection[str]) -> dict[str, MissionRecord]:
        """Those of these missions that exist, open or not."""

    def commit(self, changes: Changes, recurrences: Mapping[str, Recurrence | None]) -> None:
        """All or nothing, and durable on return. A recurrence of None is removed."""
