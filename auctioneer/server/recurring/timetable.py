"""The recurring missions, and how far each has got.

That progress is stored in one transaction with the missions that it made, and each occurrence has
an id of its own, so a restart doubles none. One that cannot be submitted goes on record.
"""

from collections.abc import Callable, Iterable
from itertools import takewhile
from math import inf

from msgspec import Struct
from msgspec.structs import replace

from auctioneer.core.events import Conflict, NotFound
from auctioneer.core.records import Note
from auctioneer.server.recurring import cron
from common.errors import InputError, unknown_name
from common.model.request import MissionRequest
from common.model.site import Site

MAX_RECURRENCES = 1000
DEFAULT_CATCH_UP_S = 3600.0

Intake = Callable[[MissionRequest, str], object]


class Recurrence(Struct, frozen=True, kw_only=True):
    id: str
    cron: str
    mission: MissionRequest
    # The date of the mission that each occurrence sets, and how long before it is submitted.
    sets: str = "earliest_start"
    notice_s: float = 0.0
    # How long past its time an occurrence is still worth submitting.
    catch_up_s: float = DEFAULT_CATCH_UP_S
    created_by: str | None = None
    # Every occurrence up to this time has been submitted, or noted as missed.
    handled_until: float = 0.0
    last_missed: Note | None = None

    @property
    def terms(self) -> tuple[object, ...]:
        return self.cron, self.mission, self.sets, self.notice_s, self.catch_up_s

    @property
    def requester(self) -> str:
        """The name under which its missions are submitted."""
        return f"recurring {self.id}"

    def next_at(self, zone: str) -> float:
        return next(cron.occurrences(self.cron, zone, self.handled_until), inf)

    def request(self, at: float, zone: str) -> MissionRequest:
        name = f"{self.id}@{cron.local_minute(at, zone)}"
        return replace(self.mission, id=name, **{self.sets: at})


class Timetable:
    def __init__(self, saved: Iterable[Recurrence]) -> None:
        # Replaced at each change, so that another thread may read it.
        self.recurrences = {recurrence.id: recurrence for recurrence in saved}
        self.deadline = 0.0 if self.recurrences else inf
        self._zone = ""
        self._wake_at: dict[str, float] = {}
        self._changed: dict[str, Recurrence | None] = {}
        self._notes: list[Note] = []

    def add(self, recurrence: Recurrence, now: float) -> bool:
        """False if the same one is there already."""
        if known := self.recurrences.get(recurrence.id):
            if known.terms != recurrence.terms:
                raise Conflict(
                    f"recurring mission {known.id!r} exists with other content; remove it first"
                )
            return False
        if len(self.recurrences) >= MAX_RECURRENCES:
            raise Conflict(f"there are {MAX_RECURRENCES} recurring missions, which is the limit")
        self._save(replace(recurrence, handled_until=now))
        text = f"{recurrence.id}: {recurrence.cron}"
        self._notes.append(Note(at=now, kind="scheduled", by=recurrence.created_by, text=text))
        self.deadline = min(self.deadline, now)
        return True

    def remove(self, name: str, by: str | None, now: float) -> Recurrence:
        """The missions that it has already made stay."""
        if name not in self.recurrences:
            raise NotFound(unknown_name("recurring mission", name, self.recurrences))
        removed = self.recurrences[name]
        self.recurrences = {key: kept for key, kept in self.recurrences.items() if key != name}
        self._wake_at.pop(name, None)
        self._changed[name] = None
        self._notes.append(Note(at=now, kind="unscheduled", by=by, text=name))
        return removed

    def run(self, now: float, site: Site, submit: Intake) -> None:
        if site.timezone != self._zone:
            self._zone, self._wake_at = site.timezone, {}
        elif now < self.deadline:
            return
        for name, recurrence in self.recurrences.items():
            if self._wake_at.get(name, -inf) <= now:
                advanced = self._submit_due(self._skip_stale(recurrence, now), now, submit)
                self._wake_at[name] = advanced.next_at(self._zone) - advanced.notice_s
                if advanced is not recurrence:
                    self._save(advanced)
        self.deadline = min(self._wake_at.values(), default=inf)

    def take_changes(self) -> tuple[dict[str, Recurrence | None], list[Note]]:
        """What to store along with the core's changes. None is a removal."""
        changes = self._changed, self._notes
        self._changed, self._notes = {}, []
        return changes

    def _skip_stale(self, recurrence: Recurrence, now: float) -> Recurrence:
        """Of the occurrences that passed during an outage, only the latest is made up."""
        first = recurrence.next_at(self._zone)
        since = max(recurrence.handled_until, now - recurrence.catch_up_s)
        recent = cron.occurrences(recurrence.cron, self._zone, since)
        kept = max(takewhile(lambda at: at <= now, recent), default=None)
        if first > now or first == kept:
            return recurrence
        until = now if kept is None else kept - 1
        span = " to ".join(cron.local_minute(at, self._zone) for at in (first, until))
        problem = f"no mission was made from {span}, as the auctioneer was not running"
        return replace(self._miss(recurrence, now, problem), handled_until=until)

    def _submit_due(self, recurrence: Recurrence, now: float, submit: Intake) -> Recurrence:
        while (at := recurrence.next_at(self._zone)) - recurrence.notice_s <= now:
            request = recurrence.request(at, self._zone)
            try:
                submit(request, recurrence.requester)
            except InputError as error:
                recurrence = self._miss(recurrence, now, f"{request.id} was refused: {error}")
            recurrence = replace(recurrence, handled_until=at)
        return recurrence

    def _miss(self, recurrence: Recurrence, now: float, problem: str) -> Recurrence:
        note = Note(at=now, kind="missed", text=f"{recurrence.id}: {problem}")
        self._notes.append(note)
        return replace(recurrence, last_missed=note)

    def _save(self, recurrence: Recurrence) -> None:
        self.recurrences = self.recurrences | {recurrence.id: recurrence}
        self._changed[recurrence.id] = recurrence
