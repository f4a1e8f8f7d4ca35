"""Handle events, commit, then send. With no socket, thread or clock, a simulator can run it."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from itertools import count

from msgspec.structs import replace

from auctioneer.core import events, lifecycle
from auctioneer.core.auctioneer import AuctionCore
from auctioneer.core.events import MissionCommand
from auctioneer.core.records import MissionRecord, Note
from auctioneer.core.settings import Settings
from auctioneer.server.daemon.intake import Admission, admit
from auctioneer.server.daemon.site_fit import fitted
from auctioneer.server.recurring.timetable import Timetable
from auctioneer.server.store.protocol import Expired, Store
from auctioneer.server.webhooks.registry import Registry
from common.errors import InputError
from common.model.request import MissionRequest

Order = MissionCommand | events.FleetCommand


class Dispatcher:
    """A turn is any number of `handle`, `submit` and `order`, and then `end_turn`.

    No answer from a turn may be passed on before `end_turn` has returned. After a StoreError,
    memory is ahead of the store: drop the dispatcher and make another, with a new epoch.
    """

    def __init__(self, store: Store, settings: Settings, now: float) -> None:
        self.settings = settings
        self._store = store
        saved = fitted(store.load(), settings.site)
        self.core = AuctionCore(settings, saved, now)
        self.damaged = saved.damaged
        if self.damaged:
            self._work_round_damage(now)
        self.timetable = Timetable(store.load_recurrences())
        self.webhooks = Registry(store)

    def _work_round_damage(self, now: float) -> None:
        """A robot with a load that no record counts must take on no other."""
        lifecycle.hold_followers_of_damaged(self.core.ledger, {row.mission for row in self.damaged})
        for row in self.damaged:
            self.core.ledger.note("warning", mission=row.mission, text=row.text)
            if row.carrier and row.carrier in self.core.members:
                self.core.handle(events.Drain(row.carrier), now)

    @property
    def deadline(self) -> float:
        return min(self.core.deadline, self.timetable.deadline)

    def handle(self, event: events.Received | events.Lose, now: float) -> None:
        self.core.handle(event, now)

    def submit(
        self, requests: Sequence[MissionRequest], by: str | None, now: float
    ) -> list[Admission | InputError]:
        return admit(self.core, self._store, requests, by, now)

    def order(self, command: Order, now: float) -> MissionRecord | None:
        """The mission afterwards, if the order concerns one. A refusal is an InputError."""
        if not isinstance(command, MissionCommand):
            self.core.handle(command, now)
            return None
        if command.mission not in self.core.missions:
            return self._order_finished(command)
        self.core.handle(command, now)
        return copy(self.core.missions[command.mission])

    def _order_finished(self, command: MissionCommand) -> MissionRecord:
        record = self._store.find([command.mission]).get(command.mission)
        if record is None:
            raise events.NotFound(f"there is no mission {command.mission!r}")
        if not (isinstance(command, events.Cancel) and record.status == "cancelled"):
            raise events.Conflict(f"mission {record.id!r} is {record.status}, so it cannot change")
        return record

    def put_on_record(self, notes: Iterable[Note], now: float) -> None:
        self.core.ledger.effects.changes.notes += [replace(note, at=now) for note in notes]

    def prune(self, expired: Expired) -> None:
        self._store.prune(expired)

    def end_turn(self, now: float, send: Callable[[events.Send], None]) -> events.Effects:
        """Everything since the last turn is one commit, which keeps bursts fast."""
        self.timetable.run(now, self.settings.site, lambda request, by: self._due(request, by, now))
        self.put_on_record(self.webhooks.take_notes(), now)
        effects = self.core.advance(now)
        recurrences, notes = self.timetable.take_changes()
        effects.changes.notes += notes
        if effects.changes or recurrences:
            self._store.commit(effects.changes, recurrences)
        for outgoing in effects.sends:
            send(outgoing)
        return effects

    def _due(self, request: MissionRequest, by: str, now: float) -> None:
        """A run that was cancelled with its timetable must not stand in for the corrected one."""
        name, attempts = request.id, count(2)
        while self._is_cancelled(request.id):
            request = replace(request, id=f"{name}~{next(attempts)}")
        (outcome,) = self.submit([request], by, now)
        if isinstance(outcome, InputError):
            raise outcome

    def _is_cancelled(self, name: str) -> bool:
        record = self.core.missions.get(name) or self._store.find([name]).get(name)
        return record is not None and record.status == "cancelled"
