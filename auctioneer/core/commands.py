"""What requesters and operators may ask of a mission."""

from collections.abc import Iterator
from datetime import datetime
from itertools import combinations
from typing import Any
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from auctioneer.core import custody, lifecycle
from auctioneer.core.events import (
    Cancel,
    Conflict,
    Edit,
    NotFound,
    Pin,
    Settle,
    Submit,
)
from auctioneer.core.ledger import Ledger
from auctioneer.core.records import MissionRecord
from auctioneer.core.transitions import TRANSITIONS
from common.errors import FieldError, unknown_name
from common.model.dates import DATE_FIELDS
from common.model.mission import FINAL_STATUSES
from common.model.request import MissionRequest, check_stop, resolve

# How many such tokens a robot's record keeps: far more than a robot has loads.
TAKEN_OFF = 500


class Commands:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._site = ledger.settings.site

    def submit(self, order: Submit) -> None:
        ledger, mission = self._ledger, order.mission
        if mission.id in ledger.missions:
            raise Conflict(f"mission {mission.id!r} already exists")
        self._check_robot("pinned_to", mission.pinned_to)
        before = ledger.missions.get(mission.after or "")
        predecessor = before.status if before else order.predecessor
        if mission.after and predecessor is None:
            raise FieldError("after", f"there is no mission {mission.after!r}; submit it first")
        record = MissionRecord(mission=mission, request=order.request, requested_by=order.by)
        ledger.missions[record.id] = record
        ledger.note("requested", mission=record.id, by=order.by)
        if not mission.after or predecessor == "done":
            ledger.put_up(record, "being auctioned")
        elif predecessor in FINAL_STATUSES:
            why = f"it follows {mission.after}, which was {predecessor}"
            lifecycle.finish(ledger, record, "rejected", why)
        else:
            ledger.followers.setdefault(mission.after, {})[record.id] = None
            ledger.put_up(record, lifecycle.waiting_for(mission.after))
            if before and before.status == "running":
                lifecycle.time_followers(ledger, before)

    def cancel(self, order: Cancel) -> None:
        record = self._record(order.mission)
        if record.status != "cancelled":
            self._require(record, "cancelled", *TRANSITIONS["cancelled"].sources)
            back = order.back or record.mission.on_cancel == "return"
            custody.cancel(self._ledger, record, "cancelled on request", order.by, back=back)

    def settle(self, order: Settle) -> None:
        ledger, record = self._ledger, self._record(order.mission)
        is_stranded = record.carrier and record.id in ledger.members[record.carrier].stranded
        if not (record.status == "cancelled" and is_stranded and order.action != "retry"):
            self._require(record, "settled", "interrupted")
        carrier = custody.able_carrier(ledger, record)
        if order.origin is not None:
            if order.action != "retry":
                raise FieldError("origin", "only a retry can start from another place")
            self._move_origin(record, order.origin)
        if order.action == "return" and carrier is None:
            raise Conflict(f"no robot that could take it back has the load of {record.id!r}")
        text = f"{order.action} from {order.origin}" if order.origin else order.action
        ledger.note("settled", mission=record.id, by=order.by, text=text)
        record.failures = 0
        if order.action == "return" and record.status == "cancelled" and carrier:
            custody.send_on(ledger, record, carrier, back=True)
        elif order.action == "return":
            custody.cancel(ledger, record, "settled by an operator", order.by, back=True)
        elif order.action == "retry" and carrier and record.picked_up and order.origin is None:
            custody.send_on(ledger, record, carrier, back=False)
        else:
            self._take_off(record, order)

    def _take_off(self, record: MissionRecord, order: Settle) -> None:
        """The operator has dealt with the load, so no robot has it any more."""
        ledger = self._ledger
        if record.grant:
            holder = ledger.members[record.grant.robot]
            holder.record.taken_off = (*holder.record.taken_off, record.grant.token)[-TAKEN_OFF:]
            ledger.save_robot(holder)
        if order.action == "retry":
            record.grant = record.grant and replace(record.grant, overruled=True)
            ledger.put_up(record, "retried by an operator")
            return
        record.grant = None
        if order.action == "done":
            record.end = ledger.now
            lifecycle.finish(ledger, record, "done", "settled by an operator", order.by)
            return
        if record.custody != "origin":
            ledger.apply(record, "take off")
        if record.status != "cancelled":
            lifecycle.finish(ledger, record, "cancelled", "settled by an operator", order.by)

    def _move_origin(self, record: MissionRecord, origin: str) -> None:
        """The dates and the destination stay as they were."""
        check_stop("origin", origin, self._site)
        request, destination = record.revised or record.request, record.mission.destination
        record.revised = replace(request, origin=origin, destination=destination)
        record.mission = replace(record.mission, origin=origin)
        self._ledger.hold_until(record, None)

    def edit(self, order: Edit) -> None:
        record = self._record(order.mission)
        self._require(record, "changed", "waiting", "assigned", "interrupted")
        editable = ("priority", *DATE_FIELDS)
        for name in order.changes.keys() - set(editable):
            raise FieldError(name, f"cannot be changed; only {', '.join(editable)} can")
        request = record.revised or record.request
        changes = order.changes | dict.fromkeys(_overtaken(request, order.changes))
        self._revise(record, replace(request, **changes))
        text = ", ".join(self._in_words(name, value) for name, value in changes.items())
        self._ledger.note("edited", mission=record.id, by=order.by, text=text, changes=changes)
        self._auction_again(record, "changed by an operator")

    def _in_words(self, name: str, value: str | float | None) -> str:
        if value is None:
            return f"{name} cleared"
        if isinstance(value, str):
            return f"{name} = {value}"
        local = datetime.fromtimestamp(value, ZoneInfo(self._site.timezone))
        return f"{name} = {local:%Y-%m-%d %H:%M:%S}"

    def pin(self, order: Pin) -> None:
        record = self._record(order.mission)
        self._require(record, "pinned", "waiting", "assigned", "interrupted")
        self._check_robot("robot", order.robot)
        record.revised = replace(record.revised or record.request, pinned_to=order.robot)
        record.mission = replace(record.mission, pinned_to=order.robot)
        self._ledger.note("pinned", mission=record.id, robot=order.robot, by=order.by)
        self._auction_again(record, f"pinned to {order.robot}" if order.robot else "unpinned")

    def _revise(self, record: MissionRecord, request: MissionRequest) -> None:
        record.mission = resolve(request, self._site, record.mission.requested)
        record.revised = request

    def _auction_again(self, record: MissionRecord, reason: str) -> None:
        ledger = self._ledger
        ledger.hold_until(record, None)
        if record.status == "interrupted":
            ledger.save(record)
        elif record.mission.after and ledger.must_wait(record):
            ledger.put_up(record, lifecycle.waiting_for(record.mission.after))
            if ledger.is_for_sale(record):
                lifecycle.time_followers(ledger, ledger.missions[record.mission.after])
        else:
            ledger.put_up(record, reason)

    def _record(self, name: str) -> MissionRecord:
        if name not in self._ledger.missions:
            raise NotFound(f"there is no open mission {name!r}")
        return self._ledger.missions[name]

    def _check_robot(self, field: str, robot: str | None) -> None:
        if robot is not None and robot not in self._ledger.members:
            raise FieldError(field, unknown_name("robot", robot, self._ledger.members))

    @staticmethod
    def _require(record: MissionRecord, verb: str, *statuses: str) -> None:
        if record.status not in statuses:
            raise Conflict(f"mission {record.id!r} is {record.status}, so it cannot be {verb}")


def _overtaken(request: MissionRequest, changes: dict[str, Any]) -> Iterator[str]:
    """Dates given earlier that a new one passes. The earliest start is a hard limit, and stands."""
    edited = replace(request, **changes)
    for first, second in combinations(DATE_FIELDS, 2):
        earlier, later = getattr(edited, first), getattr(edited, second)
        if earlier is None or later is None or earlier <= later:
            continue
        if first in changes and second not in changes:
            yield second
        elif second in changes and first not in (*changes, "earliest_start"):
            yield first
