"""Robots that wait for a person to confirm, and what follows when nobody does."""

from math import inf

from msgspec.structs import replace

from auctioneer.core import custody
from auctioneer.core.events import Confirm, Conflict, NotFound
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.records import Awaiting, MissionRecord, NoteKind
from common.model.mission import End
from common.wire.messages import Status


class Handovers:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._waiting = {name: each for name, each in ledger.missions.items() if each.awaiting}

    @property
    def deadline(self) -> float:
        return min(map(_timeout_at, self._waiting.values())) if self._waiting else inf

    def hear(self, member: Member, status: Status) -> None:
        ledger = self._ledger
        for entry in status.plan[: len(member.grants)]:
            record = ledger.missions[entry.mission] if entry.mission in member.grants else None
            if record and record.status == "running" and entry.phase == "unloading":
                custody.arrive(ledger, record, member.id)
                record.awaiting = None
        if status.fault and status.still:
            self._forget_confirmations(member)
        if not status.awaiting or status.version != member.version:
            return
        name, end = status.awaiting
        record = ledger.missions[name] if name in member.plan else None
        if not record or record.awaiting or end in record.confirmed or record.status == "cancelled":
            return
        if record.status == "running":
            custody.arrive(ledger, record, member.id)
        record.awaiting, self._waiting[name] = Awaiting(end, ledger.now), record
        ledger.save(record)
        self._note("awaiting", record, end, "for a confirmation at")

    def confirm(self, order: Confirm) -> None:
        record = self._ledger.missions.get(order.mission)
        if record is None:
            raise NotFound(f"there is no open mission {order.mission!r}")
        if record.awaiting is None or order.end not in (None, record.awaiting.end):
            if order.end in record.confirmed if order.end else _is_confirmed_already(record):
                return
            raise Conflict(f"no robot waits for a confirmation of mission {record.id!r}")
        end = record.awaiting.end
        record.awaiting, record.unanswered, record.confirmed = None, 0, (*record.confirmed, end)
        self._note("confirmed", record, end, "at", order.by)
        self._tell_robot(record)

    def time_out(self) -> None:
        if not self._waiting:
            return
        ledger = self._ledger
        self._waiting = {name: each for name, each in self._waiting.items() if each.awaiting}
        for record in self._waiting.values():
            if not (record.awaiting and _timeout_at(record) <= ledger.now):
                continue
            end, mission = record.awaiting.end, record.mission
            record.awaiting = replace(record.awaiting, timed_out=True)
            record.unanswered += 1
            self._note("unanswered", record, end, "nobody has confirmed at")
            if mission.on_timeout == "later":
                record.awaiting, record.not_before = None, ledger.now + mission.confirm_timeout_s
                ledger.revise_offer(record)
                ledger.news.plans_changed = True
            self._tell_robot(record)
            if mission.on_timeout == "return":
                why = f"nobody confirmed at {getattr(mission, end)}"
                custody.cancel(ledger, record, why, None, back=True)

    def break_off(self) -> None:
        """A paused robot waits for nobody, so the time runs afresh when it goes on."""
        for record in self._waiting.values():
            if record.awaiting:
                record.awaiting = None
                self._ledger.save(record)
        for member in self._ledger.members.values():
            self._forget_confirmations(member)

    def _forget_confirmations(self, member: Member) -> None:
        """Whoever confirmed may be gone by the time that the robot can act."""
        for name in member.plan:
            if (record := self._ledger.missions[name]).confirmed:
                record.confirmed = ()
                self._tell_robot(record)

    def _tell_robot(self, record: MissionRecord) -> None:
        self._ledger.save(record)
        if record.robot:
            self._ledger.touch(self._ledger.members[record.robot])

    def _note(
        self, kind: NoteKind, record: MissionRecord, end: End, text: str, by: str | None = None
    ) -> None:
        place = getattr(record.mission, end)
        self._ledger.note(
            kind, mission=record.id, robot=record.robot, place=place, by=by, text=f"{text} {place}"
        )


def _timeout_at(record: MissionRecord) -> float:
    awaiting = record.awaiting
    if awaiting is None or awaiting.timed_out:
        return inf
    return awaiting.since + record.mission.confirm_timeout_s


def _is_confirmed_already(record: MissionRecord) -> bool:
    """A second press, before the robot has left, is no mistake."""
    at_origin = record.custody == "origin" and record.confirmed
    return bool(at_origin) or "destination" in record.confirmed
