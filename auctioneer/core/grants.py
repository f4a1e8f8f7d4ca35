"""The start grant: a robot asks at the origin, and reports how its attempt goes and ends."""

from auctioneer.core import custody, lifecycle
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.records import Grant, MissionRecord
from common.wire.attempts import Progress, Report, Ticket
from common.wire.messages import LEGS, Status
from common.wire.plans import PlannedMission


def grant_if_due(ledger: Ledger, member: Member) -> None:
    """Only a robot that has seen its latest assignment is answered, so none acts on old news."""
    status = member.status
    if not (status and status.asking and status.version == member.version):
        return
    if status.asking.mission not in member.assigned or not member.takes_work:
        return
    if ledger.site_record.paused or (member.grants and LEGS not in member.features):
        return
    if ledger.site_record.backup_at is not None:
        return
    record = ledger.missions[status.asking.mission]
    if ledger.now < record.mission.release or ledger.must_wait(record):
        return
    ledger.apply(record, "start", "")
    record.start = ledger.now
    record.grant = Grant(member.id, status.asking.token, skipped=record.calls_served)
    _hold(ledger, record, member, status.asking)
    if record.carrier and LEGS not in member.features:
        # It will say nothing more until the mission has ended.
        ledger.apply(record, "pick up")
    ledger.note("started", mission=record.id, robot=member.id)


def _hold(ledger: Ledger, record: MissionRecord, member: Member, ticket: Ticket) -> None:
    record.robot, member.grants[record.id] = member.id, ticket
    ledger.entrust(record, member)
    if ticket.token in member.record.received:
        # Another agent under this id reported on it. The report of its true holder is yet to come.
        member.record.received = tuple(t for t in member.record.received if t != ticket.token)
        ledger.save_robot(member)
    ledger.touch(member)
    if record.status == "running":
        record.end = next((e.end for e in _plan(member) if e.mission == record.id), None)
        lifecycle.time_followers(ledger, record)


def _plan(member: Member) -> tuple[PlannedMission, ...]:
    return member.status.plan if member.status else ()


def reconcile(ledger: Ledger, member: Member, status: Status) -> None:
    """Take the robot's word on the attempts that it was granted."""
    received = tuple([report.ticket.token for report in status.reports])
    # A robot that has its latest assignment and still holds a report has not seen the receipt.
    if received and (
        status.version == member.version or not set(received) <= set(member.record.received)
    ):
        for report in status.reports:
            if report.ticket.token not in member.record.received:
                _take_report(ledger, member, report)
        member.record.received = received
        ledger.save_robot(member)
        ledger.touch(member)
    if status.asking:
        _take_progress(ledger, member, Progress(status.asking), begun=False)
    strays = [
        p.ticket for p in status.underway if not _take_progress(ledger, member, p, begun=True)
    ]
    if (*strays,) != member.strays:
        member.strays = (*strays,)
        ledger.touch(member)
        for ticket in strays:
            if not (ticket.mission in ledger.missions or ticket.token in member.record.taken_off):
                custody.note_stray_load(ledger, member, ticket.mission)


def _take_progress(ledger: Ledger, member: Member, progress: Progress, *, begun: bool) -> bool:
    """False if the attempt no longer counts."""
    ticket = progress.ticket
    record = _granted_record(ledger, member, ticket)
    if not (record and record.grant) or record.grant.overruled:
        return False
    if member.grants.get(record.id) != ticket:
        # It was lost, and is back.
        if record.status != "cancelled":
            start = record.start if record.status == "interrupted" else None
            ledger.apply(record, "resume", "")
            record.start = ledger.now if start is None else start
            ledger.note("resumed", mission=record.id, robot=member.id)
        _hold(ledger, record, member, ticket)
        has_load = progress.served or record.grant.session or LEGS not in member.features
        if begun and has_load and record.carrier:
            ledger.apply(record, "pick up")
    custody.take_served(ledger, record, progress.served)
    return True


def _granted_record(ledger: Ledger, member: Member, ticket: Ticket) -> MissionRecord | None:
    record = ledger.missions.get(ticket.mission)
    if record and record.grant:
        granted = record.grant.robot == member.id and record.grant.token == ticket.token
        return record if granted else None
    return None


def _take_report(ledger: Ledger, member: Member, report: Report) -> None:
    record = _granted_record(ledger, member, report.ticket)
    if record is None or record.grant is None:
        if report.result == "done":
            text = "it reports the mission done, in an attempt that no longer counted"
            ledger.note("late_report", mission=report.ticket.mission, robot=member.id, text=text)
        return
    grant = record.grant
    if not grant.overruled:
        custody.take_served(ledger, record, report.served)
    record.grant = None
    ledger.save(record)
    if report.result == "done" and grant.overruled:
        why = f"{member.id} reports it done, after an operator had it retried"
        lifecycle.interrupt(ledger, record, why)
    elif report.result == "done":
        _take_delivery(ledger, record, report, member, grant)
        member.grants.pop(record.id, None)
    elif record.status in ("running", "interrupted", "cancelled") and not grant.overruled:
        member.grants.pop(record.id, None)
        _take_failure(ledger, record, report, member, grant)


def _take_delivery(
    ledger: Ledger, record: MissionRecord, report: Report, member: Member, grant: Grant
) -> None:
    late = record.status == "cancelled"
    if record.status == "assigned":
        ledger.put_up(record, f"{member.id} came back and has done it")
    start = record.start if grant.session and record.start is not None else report.start
    record.robot, record.start, record.end = member.id, start, report.end
    custody.arrive(ledger, record, member.id)
    lifecycle.finish(ledger, record, "done", "ended before it could be stopped" if late else "")


def _take_failure(
    ledger: Ledger, record: MissionRecord, report: Report, member: Member, grant: Grant
) -> None:
    reason = f"{member.id}: {report.reason or report.result}"
    untouched = report.result in ("unstarted", "returned")
    if record.status == "cancelled":
        record.start = record.start if grant.session else report.start
        record.end = report.end
        custody.break_off(
            ledger, record, "origin" if untouched else report.custody or "unknown", reason
        )
    elif untouched:
        ledger.apply(record, "put back")
        lifecycle.retry(ledger, record, reason, failed=report.result == "returned")
    else:
        custody.break_off(ledger, record, report.custody or "unknown", reason)


def abandon(ledger: Ledger, member: Member, reason: str) -> None:
    """The robot is lost. Its grants stay on record, in case it comes back with the loads."""
    names, member.grants = member.grants, {}
    ledger.touch(member)
    for name in names:
        record = ledger.missions[name]
        if record.status == "cancelled" and not record.carrier:
            record.grant = None
        custody.break_off(ledger, record, "unknown", reason)
