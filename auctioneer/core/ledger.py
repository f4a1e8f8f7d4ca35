"""Who owns each open mission, and what has yet to be stored and sent."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

from msgspec.structs import replace

from auctioneer.core.closures import carried_over
from auctioneer.core.events import Effects, Send
from auctioneer.core.member import Member
from auctioneer.core.records import MissionRecord, Note, NoteKind, RobotRecord, SavedState
from auctioneer.core.settings import Settings
from common.model.mission import FINAL_STATUSES, Mission, Status
from common.wire.messages import Assignment, AuctioneerMessage, Ticket

TRANSITIONS: dict[Status, set[Status]] = {
    # Before a grant, `running`, `done` and `interrupted` follow from a lost robot's return.
    "waiting": {"waiting", "assigned", "running", "done", "cancelled", "interrupted", "rejected"},
    "assigned": {"waiting", "assigned", "running", "done", "cancelled", "interrupted", "rejected"},
    "running": {"waiting", "done", "cancelled", "interrupted"},
    "interrupted": {"waiting", "running", "done", "cancelled", "interrupted"},
    "cancelled": {"done"},
    "done": set(),
    "rejected": set(),
}


@dataclass(slots=True)
class News:
    """What has happened since the allocator last looked."""

    # Missions that have come up for award, as an ordered set.
    offered: dict[str, None] = field(default_factory=dict)
    # Something happened that could make a mission better off elsewhere.
    plans_changed: bool = False
    robot_freed: bool = False
    # A robot may now be fit for missions that it was not.
    fleet_changed: bool = False
    joined: bool = False


class Ledger:
    def __init__(self, settings: Settings, saved: SavedState, now: float) -> None:
        self.settings = settings
        self.now = now
        self.missions = {record.id: record for record in saved.missions}
        self.members = {name: Member(RobotRecord(id=name)) for name in settings.site.robots}
        self.members |= {record.id: Member(record, heard_at=now) for record in saved.robots}
        self.site_record = saved.site
        self.news = News()
        self.effects = Effects()
        # For each mission that has not ended, the open missions that must come after it.
        self.followers: dict[str, dict[str, None]] = {}
        self._offers: dict[str, Mission] = {}
        self._versions = count(1)
        self._unsent: dict[str, Member] = {}
        for record in saved.missions:
            self._restore(record)
        if saved.site.closures:
            self.change_site(closures=carried_over(saved.site.closures, settings.site.map.layout))

    def _restore(self, record: MissionRecord) -> None:
        before = self.missions.get(record.mission.after or "")
        if before and before.status != "done" and record.status not in FINAL_STATUSES:
            self.followers.setdefault(before.id, {})[record.id] = None
        if record.status == "waiting":
            self.news.offered[record.id] = None
        elif record.robot and record.status == "assigned":
            self.members[record.robot].assigned[record.id] = None
        elif record.grant and record.status in ("running", "cancelled"):
            member = self.members[record.grant.robot]
            member.grant = Ticket(record.id, record.grant.token)
            member.stop = record.grant.token if record.status == "cancelled" else None

    def offer(self, record: MissionRecord) -> Mission:
        """The mission as robots see it: not to start before the one it follows should end."""
        return self._offers.get(record.id, record.mission)

    def hold_until(self, record: MissionRecord, at: float | None) -> None:
        if at is None or at <= record.mission.earliest_start:
            self._offers.pop(record.id, None)
        else:
            self._offers[record.id] = replace(record.mission, earliest_start=at)
        if record.robot and record.status == "assigned":
            self.touch(self.members[record.robot])

    def must_wait(self, record: MissionRecord) -> bool:
        """Whether the mission that it follows has yet to be done."""
        return record.id in self.followers.get(record.mission.after or "", ())

    def is_for_sale(self, record: MissionRecord) -> bool:
        if record.status != "waiting":
            return False
        if not self.must_wait(record):
            return True
        before = self.missions.get(record.mission.after or "")
        return before is not None and before.status == "running"

    def bidders(self) -> list[Member]:
        settings = self.settings
        heard_since = self.now - settings.quiet_s if settings.heartbeats else float("-inf")
        return [m for m in self.members.values() if m.heard_at >= heard_since and m.takes_work]

    def set_status(self, record: MissionRecord, status: Status, reason: str = "") -> None:
        if status not in TRANSITIONS[record.status]:
            raise AssertionError(f"{record.id} cannot go from {record.status} to {status}")
        if record.robot and record.status == "assigned":
            holder = self.members[record.robot]
            del holder.assigned[record.id]
            self.touch(holder)
            record.robot = record.start = record.end = None
        record.status, record.reason = status, reason
        self.save(record)

    def assign(self, record: MissionRecord, member: Member) -> None:
        self.set_status(record, "assigned")
        record.robot = member.id
        member.assigned[record.id] = None
        self.touch(member)

    def put_up(self, record: MissionRecord, reason: str) -> None:
        """Take the mission from its robot, if it has one, and have it auctioned."""
        if record.status != "waiting":
            self.note("withdrawn", mission=record.id, from_robot=record.robot, text=reason)
        self.set_status(record, "waiting", reason)
        record.robot = record.start = record.end = None
        self.news.offered[record.id] = None
        self.news.plans_changed = True

    def save(self, record: MissionRecord) -> None:
        self.effects.changes.missions[record.id] = record

    def save_robot(self, member: Member) -> None:
        self.effects.changes.robots[member.id] = member.record

    def change_site(self, **changes: Any) -> None:
        """Every robot is told."""
        self.site_record = self.effects.changes.site = replace(self.site_record, **changes)
        for member in self.members.values():
            self.touch(member)

    def note(self, kind: NoteKind, **details: Any) -> None:
        self.effects.changes.notes.append(Note(at=self.now, kind=kind, **details))

    def drop(self, why: str) -> None:
        self.effects.dropped.append(why)

    def touch(self, member: Member) -> None:
        """Its assignment has changed, so bids made on the old one no longer count."""
        member.version = next(self._versions)
        self.resend(member)

    def resend(self, member: Member) -> None:
        self._unsent[member.id] = member

    def send(self, addresses: list[bytes], message: AuctioneerMessage) -> None:
        self.effects.sends.append(Send(addresses, message))

    def send_assignments(self) -> None:
        for member in self._unsent.values():
            if member.session is not None:
                self.send([member.address], self._assignment(member))
        self._unsent.clear()

    def _assignment(self, member: Member) -> Assignment:
        return Assignment(
            epoch=self.settings.epoch,
            now=self.now,
            version=member.version,
            missions=tuple(self.offer(self.missions[name]) for name in member.assigned),
            ordered=member.ordered,
            grant=member.grant,
            stop=member.stop,
            received=member.record.received,
            charger=member.charger,
            full_chargers=member.full_chargers,
            closed=tuple(closure.passage for closure in self.site_record.closures),
            drained=member.record.drained,
        )

    def take_effects(self) -> Effects:
        self.send_assignments()
        effects, self.effects = self.effects, Effects()
        for record in effects.changes.missions.values():
            if not record.is_open:
                del self.missions[record.id]
                self._offers.pop(record.id, None)
        return effects
