"""What an order does to missions that it does not name. Its author is told, and their owners."""

from collections.abc import Iterable, Iterator
from copy import copy
from itertools import pairwise
from math import inf
from typing import NamedTuple

from auctioneer.core import events
from auctioneer.core.ledger import Ledger
from auctioneer.core.records import MissionRecord, Note
from auctioneer.server.daemon.dispatcher import Dispatcher, Order
from auctioneer.server.recurring.timetable import Recurrence
from common.model.mission import FINAL_STATUSES
from common.model.site_map import SiteMap

# How long each kind of alert lasts, and how many are kept. The stories keep them all.
ALERT_FOR_S = {"ended_by_other": 8 * 3600, "changed_by_other": 900}
MOST_ALERTS = 200


class Affected(NamedTuple):
    record: MissionRecord
    # It follows the mission's id in a sentence.
    effect: str


class Outcome(NamedTuple):
    # The mission afterwards, if the order concerns one.
    record: MissionRecord | None
    affected: list[Affected]


def carry_out(dispatcher: Dispatcher, command: Order, now: float) -> Outcome:
    record, effects = _order(dispatcher, command, now)
    return Outcome(record, _announce(dispatcher, effects, command.by))


def end_recurrence(
    dispatcher: Dispatcher, name: str, by: str | None, now: float, *, cancel: bool
) -> list[Affected]:
    """The missions that it has made stay, unless those not yet begun are to be cancelled."""
    recurrence = dispatcher.timetable.remove(name, by, now)
    effects: dict[str, str] = {}
    for record in _made_by(recurrence, dispatcher.core.missions.values()):
        if cancel and record.status in ("waiting", "assigned"):
            effects[record.id] = f"is cancelled with {name}"
            effects |= _order(dispatcher, events.Cancel(record.id, by=by), now)[1]
        elif record.status not in FINAL_STATUSES:
            effects[record.id] = (
                f"still goes to {record.mission.destination}, though {name} is removed"
            )
    return _announce(dispatcher, effects, by, [recurrence])


def _made_by(recurrence: Recurrence, records: Iterable[MissionRecord]) -> list[MissionRecord]:
    return [record for record in records if record.requested_by == recurrence.requester]


def _order(
    dispatcher: Dispatcher, command: Order, now: float
) -> tuple[MissionRecord | None, dict[str, str]]:
    """Whatever the core notes of another mission as it obeys is an effect of the order."""
    ledger = dispatcher.core.ledger
    noted, closures = len(ledger.effects.changes.notes), ledger.site_record.closures
    record = dispatcher.order(command, now)
    notes = ledger.effects.changes.notes[noted:]
    effects: dict[str, str] = {}
    if record and notes and isinstance(command, events.Edit | events.Pin | events.Settle):
        effects |= dict.fromkeys(
            _followers(ledger, record.id), f"waits for {record.id}, which has changed"
        )
    if record and notes and record.status == "cancelled" and record.carrier:
        why = f"may be delayed, as {record.carrier} has the cancelled load of {record.id}"
        effects |= dict.fromkeys(ledger.members[record.carrier].plan, why)
    if isinstance(command, events.Close) and command.closed and notes:
        before = SiteMap(ledger.settings.site.map.layout, (c.passage for c in closures))
        effects |= dict.fromkeys(
            _cut_off(ledger, before), f"is cut off while {notes[0].text} is closed"
        )
    effects |= {note.mission: _in_words(note) for note in notes if note.mission}
    if isinstance(command, events.MissionCommand):
        effects.pop(command.mission, None)
    return record, effects


def _in_words(note: Note) -> str:
    verb = "auctioned again" if note.kind == "withdrawn" else note.kind.replace("_", " ")
    return f"is {verb}: {note.text}" if note.text else f"is {verb}"


def _followers(ledger: Ledger, name: str) -> Iterator[str]:
    chain = [name]
    while chain:
        for follower in ledger.followers.get(chain.pop(), ()):
            if (record := ledger.missions.get(follower)) and record.status not in FINAL_STATUSES:
                chain.append(follower)
                yield follower


def _cut_off(ledger: Ledger, before: SiteMap) -> list[str]:
    after = SiteMap(before.layout, (closure.passage for closure in ledger.site_record.closures))

    def is_broken(trip: tuple[str, str]) -> bool:
        return after.router(1.0).seconds(*trip) == inf > before.router(1.0).seconds(*trip)

    # Searching from every origin would hold up the auction, and there is mostly a way round.
    shut = [(passage.one, passage.other) for passage in after.closed - before.closed]
    if not any(is_broken(ends) or is_broken((ends[1], ends[0])) for ends in shut):
        return []
    records = (each for each in ledger.missions.values() if each.status not in FINAL_STATUSES)
    trips = {record.id: set(pairwise(_ahead(ledger, record))) for record in records}
    broken = set(filter(is_broken, sorted(set().union(*trips.values()))))
    return [name for name, own in trips.items() if own & broken]


def _ahead(ledger: Ledger, record: MissionRecord) -> tuple[str, ...]:
    route, carrier = record.mission.route, ledger.members.get(record.carrier or "")
    if record.custody == "robot" and carrier and carrier.record.place:
        return (carrier.record.place, *route[1 + record.calls_served :])
    return route


def _announce(
    dispatcher: Dispatcher,
    effects: dict[str, str],
    by: str | None,
    removed: Iterable[Recurrence] = (),
) -> list[Affected]:
    ledger = dispatcher.core.ledger
    recurrences = (*dispatcher.timetable.recurrences.values(), *removed)
    own = {by, *(each.requester for each in recurrences if each.created_by == by)}
    affected = [Affected(copy(ledger.missions[name]), effect) for name, effect in effects.items()]
    notes = [
        Note(
            at=ledger.now,
            kind="affected",
            mission=record.id,
            by=by,
            text=effect,
            alert=_alert(record),
        )
        for record, effect in affected
        if record.requested_by not in own
    ]
    if notes:
        ledger.effects.changes.notes += notes
        recent = [n for n in ledger.site_record.affected if is_recent(n, ledger.now)]
        ledger.change_site(affected=tuple(recent + notes)[-MOST_ALERTS:])
    return affected


def _alert(record: MissionRecord) -> str:
    return "ended_by_other" if record.status in FINAL_STATUSES else "changed_by_other"


def is_recent(note: Note, now: float) -> bool:
    return now - note.at < ALERT_FOR_S.get(note.alert or "", 0)
