"""What robots remember doing that is not on record, because the state is a restored backup.

Each robot is asked once, at every start. If the state is known to have gone back in time, nothing
starts until every known robot has answered, and what nobody can vouch for goes to an operator.
"""

from collections.abc import Iterable
from math import inf

from auctioneer.core import custody, lifecycle
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.records import Grant, MissionRecord
from auctioneer.core.transitions import UNSTARTED
from common.wire.attempts import Deed, Ticket
from common.wire.messages import Status

HOLDING = "the state is a backup: nothing starts until the robots have told what they did since"
# For each robot: all that it can tell, at two restores.
KEPT_DEEDS = 1000


class Recall:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._began = ledger, ledger.now
        times = (record.mission.requested for record in ledger.missions.values())
        self._oldest_request = min(times, default=None)
        self._awaited = set(ledger.members)
        # From when each robot that has answered remembers everything.
        self._remembers_since: dict[str, float] = {}
        self._first_answer_at = inf
        # Deeds that fit no open mission. They are history, unless the state proves to be a copy.
        self._unmatched: dict[Member, list[Deed]] = {}
        # Those on the robots' records, by mission: it may be requested again, or come up for award.
        self._kept: dict[str, list[tuple[Member, Deed]]] = {}
        for member in ledger.members.values():
            for deed in member.record.deeds:
                self._kept.setdefault(deed.mission, []).append((member, deed))
        if (backup_at := ledger.site_record.backup_at) is not None:
            self._hold(min(backup_at, ledger.now))

    @property
    def deadline(self) -> float:
        if self._ledger.site_record.backup_at is None:
            return inf
        return self._first_answer_at + self._ledger.settings.robot_timeout_s

    def ask(self, member: Member) -> float | None:
        """From when it is to tell its deeds, unless it has done so or none could matter."""
        times = [at for at in (self._oldest_request, self._untold_since(member)) if at is not None]
        has_told = member.id in self._remembers_since
        member.recall_since = None if has_told else min(times, default=None)
        return member.recall_since

    def hear(self, member: Member, status: Status) -> None:
        """Before the rest of the status is taken, so that an attempt under way can be adopted."""
        if member.recall_since is None:
            return
        ledger, told, member.recall_since = self._ledger, status.recollection, None
        ledger.touch(member)
        self._remembers_since[member.id] = told.since if told else inf
        self._first_answer_at = min(self._first_answer_at, ledger.now)
        in_hand = {progress.ticket for progress in status.underway}
        in_hand |= {report.ticket for report in status.reports if report.result != "unknown"}
        kept = {deed.token for deed in member.record.deeds}
        self._unmatched[member] = [
            deed
            for deed in (told.deeds if told else ())
            if deed.token not in kept
            and not self._match(member, deed, Ticket(deed.mission, deed.token) in in_hand)
        ]
        self._keep_unmatched(member)

    def advance(self) -> None:
        ledger = self._ledger
        for name in [name for name in ledger.news.offered if name in self._kept]:
            self._take_kept(ledger.missions.get(name))
        if (backup_at := ledger.site_record.backup_at) is None or not self._remembers_since:
            return
        if self._awaited <= self._remembers_since.keys() or ledger.now >= self.deadline:
            self._conclude(backup_at)

    def _hold(self, backup_at: float) -> None:
        ledger = self._ledger
        ledger.change_site(backup_at=backup_at, restored_to=backup_at)
        ledger.note("warning", text=HOLDING)
        for member in ledger.members.values():
            if member.record.recalled:
                member.record.recalled = False
                ledger.save_robot(member)
        for member in list(self._unmatched):
            self._keep_unmatched(member)

    def _untold_since(self, member: Member) -> float | None:
        return None if member.record.recalled else self._ledger.site_record.restored_to

    def _is_after_backup(self, member: Member, deed: Deed) -> bool:
        since = self._untold_since(member)
        return since is not None and max(deed.requested, deed.start) >= since

    def _match(self, member: Member, deed: Deed, is_in_hand: bool) -> bool:
        """False if it may matter later."""
        record = self._ledger.missions.get(deed.mission)
        if record is None:
            return False
        if record.grant and record.grant.token == deed.token:
            if deed.done_at is not None and not (is_in_hand or record.grant.overruled):
                self._finish(record, member.id, deed)
            return True
        is_same = deed.requested == record.mission.requested
        if deed.token in record.tokens or not (is_same or self._is_after_backup(member, deed)):
            return True
        if self._untold_since(member) is None:
            # A copy made by other means has no mark, and may be as old as its oldest open mission.
            oldest = self._oldest_request
            self._hold(deed.requested if oldest is None else oldest)
        if record.status not in (*UNSTARTED, "interrupted"):
            return False
        self._take(record, member.id, deed, is_in_hand)
        return True

    def _keep_unmatched(self, member: Member) -> None:
        """On record, since by the time that one matters the robot may be away or have forgotten."""
        if self._untold_since(member) is None:
            return
        ledger, robot = self._ledger, member.record
        deeds = [d for d in self._unmatched.pop(member) if self._is_after_backup(member, d)]
        robot.recalled, robot.deeds = True, (*robot.deeds, *deeds)[-KEPT_DEEDS:]
        ledger.save_robot(member)
        for deed in deeds:
            self._kept.setdefault(deed.mission, []).append((member, deed))
        for mission in _unfinished(deeds):
            if mission not in ledger.missions:
                custody.note_stray_load(ledger, member, mission)

    def _take_kept(self, record: MissionRecord | None) -> None:
        if record is None or record.status not in (*UNSTARTED, "interrupted"):
            return
        for member, deed in self._kept.pop(record.id):
            member.record.deeds = tuple(kept for kept in member.record.deeds if kept != deed)
            self._ledger.save_robot(member)
            if record.status != "done":
                self._take(record, member.id, deed, False)

    def _take(self, record: MissionRecord, robot: str, deed: Deed, is_in_hand: bool) -> None:
        is_same = deed.requested == record.mission.requested
        record.tokens += (deed.token,)
        if not is_same or deed.done_at is None:
            did = "starting" if deed.done_at is None else "doing"
            self._doubt(record, f"{robot} remembers {did} it after the backup was taken")
        if is_same and is_in_hand:
            # The rest of the status resumes it, or says how it ended.
            record.grant = Grant(robot, deed.token, skipped=record.calls_served)
        elif is_same and deed.done_at is not None:
            self._finish(record, robot, deed)

    def _finish(self, record: MissionRecord, robot: str, deed: Deed) -> None:
        ledger, reason = self._ledger, f"{robot} did it after the backup was taken"
        if record.status == "assigned":
            ledger.put_up(record, reason)
        if record.grant:
            ledger.members[record.grant.robot].grants.pop(record.id, None)
        record.grant, record.robot, record.start, record.end = None, robot, deed.start, deed.done_at
        lifecycle.finish(ledger, record, "done", reason)

    def _doubt(self, record: MissionRecord, reason: str) -> None:
        lifecycle.interrupt(self._ledger, record, reason)
        self._ledger.apply(record, "lose track")

    def _conclude(self, backup_at: float) -> None:
        ledger, since = self._ledger, self._remembers_since
        ledger.change_site(backup_at=None)
        unsure = sorted(
            name for name in {*self._awaited, *since} if since.get(name, inf) > backup_at
        )
        if not unsure:
            return
        named = ", ".join(unsure[:5]) + (" and others" if len(unsure) > 5 else "")
        reason = f"it may have been done after the backup was taken; {named} cannot say"
        for record in list(ledger.missions.values()):
            if record.status in UNSTARTED and record.mission.earliest_start <= self._began:
                self._doubt(record, reason)


def _unfinished(deeds: Iterable[Deed]) -> list[str]:
    """The missions whose last attempt did not end well, or has yet to."""
    latest = {deed.mission: deed for deed in deeds}
    return [mission for mission, deed in latest.items() if deed.done_at is None]
