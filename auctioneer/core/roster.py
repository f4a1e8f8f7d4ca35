"""Robots joining, reporting, leaving and falling silent."""

from math import inf

from auctioneer.core import grants, lifecycle, released
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.recall import Recall
from auctioneer.core.records import RobotRecord
from auctioneer.core.spells import Spells
from common.errors import unknown_name
from common.model.robot import Robot
from common.wire.claims import Holding
from common.wire.messages import (
    PROTOCOL_VERSION,
    STOPS,
    Echo,
    Enquiry,
    Hello,
    Refusal,
    Rejoin,
    Status,
    Welcome,
)
from common.wire.observations import Notice

MAX_ROBOTS = 2000
MAX_NOTICES = 30


class Roster:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._spells = Spells(ledger)
        self._settings = ledger.settings
        self.recall = Recall(ledger)
        self.deadline = ledger.now if ledger.settings.heartbeats else inf

    def greet(self, hello: Hello, address: bytes) -> None:
        ledger = self._ledger
        member = ledger.members.get(hello.robot)
        if objection := self._objection(hello, member):
            self._refuse(hello, address, objection)
            return
        if isinstance(hello, Enquiry):
            stranger = Member(RobotRecord(id=hello.robot, spec=hello.spec))
            self._welcome(member or stranger, hello, address)
            return
        if member is None:
            member = ledger.members[hello.robot] = Member(RobotRecord(id=hello.robot))
        if member.session == hello.session:
            if hello.sequence <= member.sequence:
                ledger.drop("stale")
                return
        elif self._is_held(member, hello):
            self._challenge(member, hello, address)
            return
        else:
            member.status, member.challenged_at = None, None
        member.session, member.address, member.sequence = hello.session, address, hello.sequence
        member.heard_at, member.lagging, member.features = ledger.now, False, hello.features
        if hello.spec and hello.robot not in self._settings.site.robots:
            member.record.spec = hello.spec
            ledger.save_robot(member)
        ledger.touch(member)
        self._welcome(member, hello, address)

    def _objection(self, hello: Hello, member: Member | None) -> str | None:
        site = self._settings.site
        if hello.protocol != PROTOCOL_VERSION:
            return (
                f"the agent speaks protocol version {hello.protocol} and the auctioneer version "
                f"{PROTOCOL_VERSION}; upgrade the older one"
            )
        if hello.robot in site.robots:
            return None
        spec = hello.spec or (member and member.record.spec)
        if not spec:
            unknown = unknown_name("robot", hello.robot, site.robots)
            return f"{unknown} (list it in the site file, or give the agent --spec)"
        if spec.id != hello.robot:
            return f"the spec describes {spec.id!r}, not {hello.robot!r}"
        if spec.place not in site.map.index:
            return f"in the spec: {unknown_name('place', spec.place, site.map.index)}"
        if member is None and len(self._ledger.members) >= MAX_ROBOTS:
            return f"the fleet is at its limit of {MAX_ROBOTS} robots"
        return None

    def _is_held(self, member: Member, hello: Hello) -> bool:
        """Whether another agent may still be running under this id."""
        if member.session in (None, hello.previous_session) or not self._settings.heartbeats:
            return False
        gone = member.status is not None and member.status.gone
        return not gone and self._ledger.now - member.heard_at < self._settings.quiet_s

    def _challenge(self, member: Member, hello: Hello, address: bytes) -> None:
        """The newcomer keeps asking: it is refused once the holder proves alive, or takes over."""
        now, quiet_s = self._ledger.now, self._settings.quiet_s
        if member.challenged_at is None or now - member.challenged_at > 2 * quiet_s:
            member.challenged_at = now
        elif member.heard_at > member.challenged_at + self._settings.heartbeat_s:
            member.challenged_at = None
            reason = f"another agent is already running as {hello.robot!r}; stop one of the two"
            self._refuse(hello, address, reason)

    def _refuse(self, hello: Hello, address: bytes, reason: str) -> None:
        self._ledger.note("refused", robot=hello.robot, text=reason)
        self._reply(Refusal, hello, address, reason=reason)

    def _welcome(self, member: Member, hello: Hello, address: bytes) -> None:
        settings, record = self._settings, member.record
        self._reply(
            Welcome,
            hello,
            address,
            robot=self.robot(member),
            layout=settings.site.map.layout,
            rules=settings.site.rules(dated=settings.dated),
            trading=settings.trading,
            speed=settings.speed,
            heartbeat_s=settings.heartbeat_s if settings.heartbeats else None,
            version=member.version,
            last_place=record.place,
            features=(STOPS,),
            recall_since=self.recall.ask(member),
            holding=Holding(record.holds, self._ledger.now, record.route) if record.holds else None,
        )

    def robot(self, member: Member) -> Robot | None:
        """None for one that the site file no longer lists."""
        return self._settings.site.robots.get(member.id, member.record.spec)

    def _reply(
        self,
        kind: type[Welcome | Refusal | Rejoin | Echo],
        to: Hello | Status,
        address: bytes,
        **fields: object,
    ) -> None:
        header = {"epoch": self._settings.epoch, "now": self._ledger.now}
        answered = {"session": to.session, "sequence": to.sequence}
        self._ledger.send([address], kind(**header, **answered, **fields))  # type: ignore[arg-type]

    def hear(self, status: Status, address: bytes) -> None:
        ledger = self._ledger
        member = ledger.members.get(status.robot)
        if not member or member.session != status.session or status.epoch != self._settings.epoch:
            ledger.drop("stale")
            self._reply(Rejoin, status, address)
            return
        if status.sequence <= member.sequence:
            ledger.drop("stale")
            return
        # A hello that was long on its way may have named a connection that is gone.
        member.address = address
        if STOPS not in member.features:
            status = released.status(ledger, member, status)
        before = member.status
        self._take_presence(member, status)
        # A replay has no heartbeats, and its robots keep logbooks of their own.
        if self._settings.heartbeats:
            self._spells.hear(status)
        if status.clock is not None:
            self._reply(Echo, status, address, clock=status.clock)
            if status.version != member.version:
                ledger.resend(member)
        if status.version == member.version:
            self._take_plan(member, status)
        self.recall.hear(member, status)
        grants.reconcile(ledger, member, status)
        if status.notices:
            self._note_notices(member, status, before.notices if before else ())
        if status.leaving:
            self.unload(member, f"{member.id} left")
        elif member.assigned and (stranded := member.stranded):
            self.unload(member, f"{member.id} waits for an operator, with {stranded[0]} on board")
        if status.gone and member.record.in_fleet:
            self._remove(member, f"{member.id} left")

    def _take_presence(self, member: Member, status: Status) -> None:
        ledger, before, news = self._ledger, member.status, self._ledger.news
        was_quiet = self._settings.heartbeats and (
            ledger.now - member.heard_at > self._settings.quiet_s
        )
        member.status, member.sequence, member.heard_at = status, status.sequence, ledger.now
        if status.place in self._settings.site.map.index:
            member.record.place = status.place
        stays_after_all = member.record.leaving and not status.leaving
        if stays_after_all or not (member.record.in_fleet or status.gone):
            member.record.in_fleet = news.joined = True
            member.record.lost = None
            ledger.save_robot(member)
            ledger.note("joined", robot=member.id)
            self.deadline = min(self.deadline, self._timeout_at(member))
            was_quiet = True
        if was_quiet or not before or _fitness(before) != _fitness(status):
            member.lagging = False
            news.fleet_changed = news.plans_changed = True
        elif status.setbacks != before.setbacks:
            news.plans_changed = True
        if status.leaving and not member.record.leaving:
            ledger.note("left", robot=member.id)
            ledger.save_robot(member)
        member.record.leaving = status.leaving

    def _take_plan(self, member: Member, status: Status) -> None:
        ledger = self._ledger
        for entry in status.plan:
            if entry.mission in member.assigned:
                record = ledger.missions[entry.mission]
                record.start, record.end = entry.start, entry.end
            elif entry.mission in member.grants:
                record = ledger.missions[entry.mission]
                if record.status == "running":
                    record.end = entry.end
                    lifecycle.time_followers(ledger, record)
        for returned in status.hand_backs:
            if returned.mission in member.assigned:
                reason = f"{member.id} handed it back: {returned.reason}"
                record = ledger.missions[returned.mission]
                lifecycle.retry(ledger, record, reason, failed=returned.failed)

    def _note_notices(self, member: Member, status: Status, known: tuple[Notice, ...]) -> None:
        """Each goes once in the story of the mission that it names, or of those under way."""
        for notice in status.notices[:MAX_NOTICES]:
            if notice not in known:
                missions: list[str | None] = (
                    [notice.mission] if notice.mission else [*member.grants]
                )
                for mission in missions or [None]:
                    text = f"{member.id} {notice.text}"
                    self._ledger.note("warning", mission=mission, robot=member.id, text=text)

    def unload(self, member: Member, reason: str) -> None:
        for name in list(member.assigned):
            self._ledger.put_up(self._ledger.missions[name], reason)

    def lose(self, member: Member, reason: str) -> None:
        if member.record.in_fleet:
            self._ledger.note("lost", robot=member.id, text=reason, since=member.heard_at)
            member.record.lost = reason
            self._remove(member, f"{member.id} was lost: {reason}")

    def _remove(self, member: Member, reason: str) -> None:
        member.record.in_fleet, self._ledger.news.left = False, True
        self._ledger.save_robot(member)
        self.unload(member, reason)
        grants.abandon(self._ledger, member, reason)

    def _timeout_at(self, member: Member) -> float:
        if not (member.record.in_fleet and self._settings.heartbeats):
            return inf
        return member.heard_at + self._settings.robot_timeout_s

    def lose_the_silent(self) -> None:
        if self._ledger.now < self.deadline:
            return
        members = self._ledger.members.values()
        for member in members:
            if self._timeout_at(member) <= self._ledger.now:
                self.lose(member, f"silent for {self._settings.site.auction.robot_timeout_s:g} s")
        self.deadline = min(map(self._timeout_at, members), default=inf)


def _fitness(status: Status) -> tuple[object, ...]:
    return status.capabilities, status.fault
