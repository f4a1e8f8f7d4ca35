"""The daemon as other threads see it.

A command returns a future, which is resolved once its effect is committed, or fails with an
InputError. Reads show only what is committed; those marked as blocking go to the database on a
connection of their own. Everything but the plain attributes raises Unavailable on a standby.
"""

import secrets
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

from auctioneer.core.records import DamagedRow, MissionRecord, Note, SiteRecord
from auctioneer.core.settings import Settings
from auctioneer.server.daemon.clock import SiteClock
from auctioneer.server.daemon.consequences import Affected, Outcome, carry_out, end_recurrence
from auctioneer.server.daemon.dispatcher import Order
from auctioneer.server.daemon.inbox import Inbox, Reload
from auctioneer.server.daemon.intake import Admission
from auctioneer.server.daemon.live_view import LiveView
from auctioneer.server.daemon.metrics import Metrics
from auctioneer.server.daemon.unavailable import Unavailable
from auctioneer.server.daemon.views import RobotView, WayView
from auctioneer.server.recurring.timetable import Recurrence
from auctioneer.server.store.history import History, MissionQuery, Page
from auctioneer.server.store.protocol import StoreError
from auctioneer.server.webhooks.record import Webhook
from auctioneer.server.webhooks.registry import Registry
from common.errors import InputError
from common.model.layout import Passage
from common.model.request import MissionRequest
from common.model.site import Site
from common.wire.plans import Phase

STANDBY = "this daemon is a standby; ask the leader"

T = TypeVar("T")


class DaemonHandle:
    def __init__(
        self,
        read_site: Callable[[], Site],
        history: History,
        clock: SiteClock,
        ring: Callable[[], None],
        *,
        trading: bool,
    ) -> None:
        self.trading = trading
        self.read_site = read_site
        self.site = read_site()
        self.clock = clock
        self.speed = clock.speed
        self.now = clock.now
        self.metrics = Metrics()
        self.inbox = Inbox(ring)
        self._history = history
        # The auction's thread keeps these two up to date. A standby has no live view.
        self.live_view: LiveView | None = None
        self.last_note = 0

    def new_settings(self) -> Settings:
        epoch = secrets.token_hex(6)
        return Settings(site=self.site, epoch=epoch, speed=self.speed, trading=self.trading)

    @property
    def trouble(self) -> str | None:
        """Why commands are refused for now, if they are."""
        return self.inbox.trouble

    def submit(
        self, requests: Sequence[MissionRequest], by: str | None
    ) -> Future[list[Admission | InputError]]:
        """In order, so that `after` may name an earlier one of the same batch."""
        return self.inbox.post(lambda d, now: d.submit(requests, by, now), len(requests))

    def order(self, command: Order) -> Future[Outcome]:
        """Cancelling a cancelled mission is no error; other orders on a finished one conflict."""
        return self.inbox.post(lambda d, now: carry_out(d, command, now))

    def add_recurrence(self, recurrence: Recurrence) -> Future[bool]:
        """False if the same one is there already."""
        return self.inbox.post(lambda d, now: d.timetable.add(recurrence, now))

    def remove_recurrence(
        self, name: str, by: str | None, *, cancel: bool
    ) -> Future[list[Affected]]:
        return self.inbox.post(lambda d, now: end_recurrence(d, name, by, now, cancel=cancel))

    def with_webhooks(self, change: Callable[[Registry], T]) -> Future[T]:
        return self.inbox.post(lambda d, _: change(d.webhooks))

    def put_on_record(self, notes: Sequence[Note]) -> Future[None]:
        return self.inbox.post(lambda d, now: d.put_on_record(notes, now))

    def reload(self, by: str | None) -> Future[None]:
        """Blocking: the file is read on the caller's thread, and a bad one raises at once."""
        try:
            return self.inbox.post(Reload(self.read_site(), by))
        except OSError as error:
            raise InputError(f"{error.filename}: {error.strerror}") from None

    def require_lead(self) -> None:
        self._live_view()

    def open_mission(self, name: str) -> MissionRecord | None:
        return self._live_view().mission(name)

    def open_missions(self) -> list[MissionRecord]:
        """Oldest first. A cancelled one is among them until its robot has stopped."""
        return self._live_view().missions()

    def robots(self) -> list[RobotView]:
        return self._live_view().robots()

    def phase(self, record: MissionRecord) -> Phase | None:
        view = self.live_view
        return view.phase(record) if view else None

    def ways(self) -> list[WayView]:
        return self._live_view().ways()

    def site_version(self) -> str:
        return self._live_view().site_version

    def closed(self) -> frozenset[Passage]:
        return frozenset(closure.passage for closure in self.site_record().closures)

    def site_record(self) -> SiteRecord:
        return self._live_view().site_record

    def damaged(self) -> list[DamagedRow]:
        return self._live_view().damaged

    def recurrences(self) -> dict[str, Recurrence]:
        return self._live_view().recurrences

    def webhooks(self) -> dict[str, Webhook]:
        return self._live_view().webhooks

    def mission(self, name: str) -> MissionRecord | None:
        """Blocking, unless it is open."""
        with self._reading() as live_view:
            return live_view.mission(name) or self._history.mission(name)

    def missions(self, query: MissionQuery) -> Page:
        """Blocking."""
        with self._reading() as live_view:
            records, cursor = self._history.missions(query)
            return Page([live_view.with_expected_times(record) for record in records], cursor)

    def story(self, mission: str) -> list[tuple[int, Note]]:
        """Blocking. The mission's notes, each with its number."""
        with self._reading():
            return self._history.story(mission)

    def notes_after(self, number: int, limit: int) -> list[tuple[int, Note]]:
        """Blocking, unless there are none. Raises Pruned if some are gone, or `number` is ahead."""
        with self._reading():
            return self._history.notes_after(number, limit) if number != self.last_note else []

    def pruned_through(self) -> int:
        """Blocking. No later note has been pruned."""
        with self._reading():
            return self._history.pruned_through()

    def _live_view(self) -> LiveView:
        if (live_view := self.live_view) is None or self.inbox.stall:
            raise Unavailable(self.trouble or "the auctioneer is starting")
        return live_view

    @contextmanager
    def _reading(self) -> Iterator[LiveView]:
        try:
            yield self._live_view()
        except StoreError as error:
            raise Unavailable(f"the store cannot be read: {error}") from None
