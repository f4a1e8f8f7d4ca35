"""What the daemon needs of a store."""

from collections.abc import Collection, Mapping
from typing import NamedTuple, Protocol

from auctioneer.core.records import Changes, MissionRecord, SavedState
from auctioneer.server.recurring.timetable import Recurrence
from auctioneer.server.webhooks.registry import WebhookStore

# A leader proves itself alive this often, and a standby ends the session of one that has not.
CONFIRM_EVERY_S = 0.5
FROZEN_AFTER_S = 3.0
# A wait that has lasted this long is reported.
STUCK_AFTER_S = 5.0


class StoreError(Exception):
    """The store could not be read or written. A failed commit may yet have taken effect."""


class LeaderStuck(StoreError):
    """Another session has the lead, and the database keeps it waiting."""


class Expired(NamedTuple):
    """Finished missions to delete, and the number of the last note that goes with them."""

    missions: list[str]
    last_note: int


class Store(WebhookStore, Protocol):
    """Records go in and come out as copies: the core changes its own in place."""

    def load(self) -> SavedState:
        """The open missions in the order of their submission, the rest, and what is damaged."""

    def load_recurrences(self) -> list[Recurrence]: ...

    def find(self, ids: Collection[str]) -> dict[str, MissionRecord]:
        """Those of these missions that exist, open or not. A damaged one is an InputError."""

    def commit(self, changes: Changes, recurrences: Mapping[str, Recurrence | None]) -> None:
        """All or nothing, and durable on return. A recurrence of None is removed."""

    def prune(self, expired: Expired) -> None: ...


class Lead(Store, Protocol):
    """A store, for as long as this daemon is its one writer."""

    # It rises each time a daemon takes the lead.
    term: int
    last_note: int

    def last_noted_at(self) -> float: ...

    def confirm_lead(self) -> None:
        """Raises StoreError if the lead is lost."""

    def keep_alive(self) -> None:
        """From another thread, show the standbys that this daemon lives. It never raises."""

    def close(self) -> None: ...
