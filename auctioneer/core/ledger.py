"""Who owns each open mission, and what has yet to be stored and sent."""

from collections.abc import Callable
from itertools import count, islice
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from auctioneer.core.closures import carried_over
from auctioneer.core.events import Effects, Send
from auctioneer.core.member import Member
from auctioneer.core.offers import offer_of
from auctioneer.core.records import MissionRecord, Note, NoteKind, RobotRecord, SavedState
from auctioneer.core.settings import Settings
from auctioneer.core.transitions import TRANSITIONS, UNLOADING, UNSTARTED, Move
from common.model.mission import FINAL_STATUSES, Mission
from common.model.queues import Booking
from common.wire.attempts import Ticket
from common.wire.messages import Assignment, AuctioneerMessage

# Urgency passes up a chain of missions so far, and from so many followers of each.
INHERITED_DEPTH = 10
INHERITED_FROM = 50


class News(Struct):
    """What has happened since the allocator last looked."""

    # Missions that have come up for award, as an ordered set.
    offered: dict[str, None] = {}
    # Something happened that could make a mission better off elsewhere.
    plans_changed: bool = False
    robot_freed: bool = False
    # A robot may now be fit for missions that it was not.
    fleet_changed: bool = False
    joined: bool = False
    left: bool = False


class Ledger:
    def __init__(
        self,
        settings: Settings,
        saved: SavedState,
        now: float,
        write_assignment: "Callable[[Ledger, Member], Assignment]",
    ) -> None:
        self.settings = settings
        self.now = now
        self.missions = {record.id: record for record in saved.missions}
        self.members = {name: Member(RobotRecord(id=name)) for name in settings.site.robots}
        self.members |= {record.id: Member(record, heard_at=now) for record in saved.robots}
        self.site_record = saved.site
        # Who holds, waits for and is heading for each shared way, limited place and charger.
        self.bookings: dict[str, tuple[Booking, ...]] = {}
        self.news = News()
        self.effects = Effects()
        # For each mission that has not ended, the open missions that must come after it.
        self.followers: dict[str, dict[str, None]] = {}
        self._offers: dict[str, Mission] = {}
        self._held_until: dict[str, float | None] = {}
        self._write_assignment = write_assignment
        self._versions = count(1)
        self._unsent: dict[str, Member] = {}
        for record in saved.missions:
            self._restore(record)
        for record in saved.missions:
            self.revise_offer(record)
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
            if record.status == "running" or member.record.in_fleet:
                member.grants[record.id] = Ticket(record.id, record.grant.token)
        if record.carrier:
            self.members[record.carrier].loads[record.id] = None

    def offer(self, record: MissionRecord) -> Mission:
        """The mission as robots see it."""
        return self._offers.get(record.id, record.mission)

    def hold_until(self, record: MissionRecord, at: float | None) -> None:
        """It is not to start before the one that it follows should end."""
        self._held_until[record.id] = at
        self.revise_offer(record)
        if record.robot and record.status == "assigned":
            self.touch(self.members[record.robot])

    def revise_offer(self, record: MissionRecord | None) -> None:
        """And those of the missions that it waits for, which inherit its urgency."""
        step = self.settings.site.objective.criterion == "step"
        for _ in range(INHERITED_DEPTH):
            if record is None:
                return
            waiting = islice(self.followers.get(record.id, ()), INHERITED_FROM)
            followers = [self.offer(self.missions[name]) for name in waiting]
            offer = offer_of(record, self._held_until.get(record.id), followers, step=step)
            if offer is record.mission:
                changed = self._offers.pop(record.id, None) is not None
            elif changed := offer != self._offers.get(record.id):
                self._offers[record.id] = offer
            if changed and record.status == "waiting":
                self.news.offered[record.id] = None
            elif changed and record.robot and record.status == "assigned":
                self.touch(self.members[record.robot])
                self.news.plans_changed = True
            record = self.missions.get(record.mission.after or "")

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

    def apply(self, record: MissionRecord, move: Move, reason: str | None = None) -> None:
        """The one place where a mission's status or custody changes."""
        sources, status, custody = TRANSITIONS[move]
        if record.status not in sources:
            raise AssertionError(f"{record.id} is {record.status}: no {move!r} is possible")
        if record.robot and record.status == "assigned":
            holder = self.members[record.robot]
            del holder.assigned[record.id]
            self.touch(holder)
            record.robot = record.start = record.end = None
        if status:
            record.awaiting = None
        if status in UNSTARTED:
            record.arrived = False
        if status in (*UNSTARTED, "interrupted"):
            record.confirmed = ()
        if custody in ("origin", "robot"):
            record.picked_up = custody == "robot"
        if move in UNLOADING:
            self.entrust(record, None)
        record.status, record.custody = status or record.status, custody or record.custody
        record.reason = record.reason if reason is None else reason
        self.save(record)

    def entrust(self, record: MissionRecord, member: Member | None) -> None:
        """Name the robot that has the load, or may have it."""
        if record.carrier and (carrier := self.members[record.carrier]) is not member:
            if record.id not in carrier.grants:
                self.news.fleet_changed = self.news.plans_changed = True
            del carrier.loads[record.id]
            self.touch(carrier)
        record.carrier = member.id if member and not record.mission.is_in_place else None
        if member and record.carrier:
            member.loads[record.id] = None

    def assign(self, record: MissionRecord, member: Member) -> None:
        self.apply(record, "award", "")
        record.robot = member.id
        member.assigned[record.id] = None
        self.touch(member)

    def put_up(self, record: MissionRecord, reason: str) -> None:
        """Take the mission from its robot, if it has one, and have it auctioned."""
        if record.status != "waiting":
            self.note("withdrawn", mission=record.id, from_robot=record.robot, text=reason)
        self.apply(record, "offer", reason)
        record.robot = record.start = record.end = None
        self.revise_offer(record)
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
                self.send([member.address], self._write_assignment(self, member))
        self._unsent.clear()

    def take_effects(self) -> Effects:
        self.send_assignments()
        effects, self.effects = self.effects, Effects()
        for record in effects.changes.missions.values():
            record.remember_grant()
            if not record.is_open:
                del self.missions[record.id]
                self._offers.pop(record.id, None)
                self._held_until.pop(record.id, None)
        return effects
