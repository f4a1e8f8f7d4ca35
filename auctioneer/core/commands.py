"""What requesters and operators may ask for."""

from collections.abc import Iterator
from datetime import datetime
from itertools import combinations
from typing import Any
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from auctioneer.core import closures, lifecycle
from auctioneer.core.events import (
    Cancel,
    Close,
    Conflict,
    Drain,
    Edit,
    NotFound,
    Pin,
    Settle,
    Submit,
)
from auctioneer.core.ledger import Ledger
from auctioneer.core.records import MissionRecord
from auctioneer.core.roster import Roster
from common.errors import FieldError, unknown_name
from common.model.dates import DATE_FIELDS
from common.model.mission import FINAL_STATUSES
from common.model.request import MissionRequest, resolve


class Commands:
    def __init__(self, ledger: Ledger, roster: Roster) -> None:
        self._ledger = ledger
        self._roster = roster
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
        if record.status == "cancelled":
            return
        self._require(record, "cancelled", "waiting", "assigned", "running", "interrupted")
        if record.status == "running" and record.grant:
            holder = self._ledger.members[record.grant.robot]
            holder.stop, record.end = record.grant.token, None
            self._ledger.touch(holder)
        else:
            record.grant = None
        lifecycle.finish(self._ledger, record, "cancelled", "cancelled on request", order.by)

    def settle(self, order: Settle) -> None:
        ledger, record = self._ledger, self._record(order.mission)
        self._require(record, "settled", "interrupted")
        if order.origin is not None:
            if order.action != "retry":
                raise FieldError("origin", "only a retry can start from another place")
            self._move_origin(record, order.origin)
        text = f"{order.action} from {order.origin}" if order.origin else order.action
        ledger.note("settled", mission=record.id, by=order.by, text=text)
        if order.action == "retry":
            record.failures = 0
            record.grant = record.grant and replace(record.grant, overruled=True)
            ledger.put_up(record, "retried by an operator")
            return
        record.grant = None
        if order.action == "done":
            record.end = ledger.now
        ending: lifecycle.Ending = "done" if order.action == "done" else "cancelled"
        lifecycle.finish(ledger, record, ending, "settled by an operator", order.by)

    def _move_origin(self, record: MissionRecord, origin: str) -> None:
        """The dates and the destination stay as they were."""
        if origin not in self._site.map.index:
            raise FieldError("origin", unknown_name("place", origin, self._site.map.index))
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
        self._ledger.note("edited", mission=record.id, by=order.by, text=text)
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

    def drain(self, order: Drain) -> None:
        ledger = self._ledger
        member = ledger.members.get(order.robot)
        if member is None:
            raise NotFound(unknown_name("robot", order.robot, ledger.members))
        if member.record.drained == order.drained:
            return
        member.record.drained, member.record.lost = order.drained, None
        ledger.save_robot(member)
        ledger.touch(member)
        ledger.note("drained" if order.drained else "restored", robot=member.id, by=order.by)
        if order.drained:
            self._roster.unload(member, f"{member.id} was drained")
        else:
            ledger.news.joined = ledger.news.fleet_changed = ledger.news.plans_changed = True

    def close(self, order: Close) -> None:
        ledger, before = self._ledger, self._ledger.site_record.closures
        after = closures.changed(before, order.link, self._site.map.layout, closed=order.closed)
        if after == before:
            return
        ledger.change_site(closures=after)
        text = order.link if isinstance(order.link, str) else " - ".join(order.link)
        ledger.note("closed" if order.closed else "reopened", by=order.by, text=text)
        ledger.news.fleet_changed = ledger.news.plans_changed = True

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
