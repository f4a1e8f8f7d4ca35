"""What robots remember doing that is not on record, because the state is a restored backup.

Each robot is asked once, at every start. If the state is known to have gone back in time, nothing
starts until the whole fleet has answered, and what nobody can vouch for goes to an operator.
"""

from math import inf

from auctioneer.core import lifecycle
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.records import Grant, MissionRecord
from auctioneer.core.transitions import UNSTARTED
from common.wire.attempts import Deed, Ticket
from common.wire.messages import Status

HOLDING = "the state is a backup: nothing starts until the robots have told what they did since"


class Recall:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._began = ledger, ledger.now
        times = [record.mission.requested for record in ledger.missions.values()]
        backup_at = ledger.site_record.backup_at
        self._since = min(times if backup_at is None else [*times, backup_at], default=None)
        self._restored_to = backup_at
        self._awaited = {
            m.id for m in ledger.members.values() if m.record.in_fleet or m.record.lost
        }
        # From when each robot that has answered remembers everything.
        self._remembers_since: dict[str, float] = {}
        # Those that fit no mission yet: it may be requested again, or come up for award.
        self._deeds: dict[str, list[tuple[str, Deed]]] = {}
        self._first_answer_at = inf
        if backup_at is not None:
            ledger.note("warning", text=HOLDING)

    @property
    def deadline(self) -> float:
        if self._ledger.site_record.backup_at is None:
            return inf
        return self._first_answer_at + self._ledger.settings.robot_timeout_s

    def ask(self, member: Member) -> float | None:
        """From when it is to tell its deeds, unless it has done so or none could matter."""
        member.recall_since = None if member.id in self._remembers_since else self._since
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
        for deed in told.deeds if told else ():
            is_in_hand = Ticket(deed.mission, deed.token) in in_hand
            if not self._take(member.id, deed, is_in_hand):
                self._deeds.setdefault(deed.mission, []).append((member.id, deed))

    def advance(self) -> None:
        ledger = self._ledger
        for name in [name for name in ledger.news.offered if name in self._deeds]:
            for robot, deed in self._deeds.pop(name):
                self._take(robot, deed, False)
        if (backup_at := ledger.site_record.backup_at) is None or not self._remembers_since:
            return
        if self._awaited <= self._remembers_since.keys() or ledger.now >= self.deadline:
            self._conclude(backup_at)

    def _take(self, robot: str, deed: Deed, is_in_hand: bool) -> bool:
        """False if it may matter later."""
        record = self._ledger.missions.get(deed.mission)
        if record is None:
            return not self._is_after_backup(deed)
        if record.grant and record.grant.token == deed.token:
            if deed.done_at is not None and not (is_in_hand or record.grant.overruled):
                self._finish(record, robot, deed)
            return True
        is_same = deed.requested == record.mission.requested
        if deed.token in record.tokens or not (is_same or self._is_after_backup(deed)):
            return True
        self._suspect_restore()
        if record.status not in (*UNSTARTED, "interrupted"):
            return False
        record.tokens += (deed.token,)
        if not is_same or deed.done_at is None:
            did = "starting" if deed.done_at is None else "doing"
            self._doubt(record, f"{robot} remembers {did} it after the backup was taken")
        if is_same and is_in_hand:
            # The rest of the status resumes it, or says how it ended.
            record.grant = Grant(robot, deed.token, skipped=record.calls_served)
        elif is_same and deed.done_at is not None:
            self._finish(record, robot, deed)
        return True

    def _is_after_backup(self, deed: Deed) -> bool:
        return self._restored_to is not None and deed.start >= self._restored_to

    def _suspect_restore(self) -> None:
        """A copy made by other means has no mark, and may be as old as its oldest open mission."""
        if self._restored_to is None:
            self._restored_to = self._since
            self._ledger.change_site(backup_at=self._restored_to)
            self._ledger.note("warning", text=HOLDING)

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
