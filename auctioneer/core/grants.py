"""The start grant: a robot asks at the origin, and reports how its attempt ended."""

from auctioneer.core import lifecycle
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.records import Grant, MissionRecord
from common.wire.messages import Report, Status, Ticket


def grant_if_due(ledger: Ledger, member: Member) -> None:
    """Only a robot that has seen its latest assignment is answered, so none acts on old news."""
    status = member.status
    if not (status and status.asking and status.version == member.version):
        return
    if member.grant or status.asking.mission not in member.assigned or not member.takes_work:
        return
    record = ledger.missions[status.asking.mission]
    if ledger.now < record.mission.release or ledger.must_wait(record):
        return
    _run(ledger, record, member, status.asking)
    ledger.note("started", mission=record.id, robot=member.id)


def _run(ledger: Ledger, record: MissionRecord, member: Member, ticket: Ticket) -> None:
    start = record.start if record.status == "interrupted" else None
    end = record.end
    ledger.set_status(record, "running")
    record.robot, record.grant = member.id, Grant(member.id, ticket.token)
    record.start, record.end = ledger.now if start is None else start, end
    member.grant = ticket
    if ticket.token in member.record.received:
        # Another agent under this id reported on it. The report of its true holder is yet to come.
        member.record.received = tuple(t for t in member.record.received if t != ticket.token)
        ledger.save_robot(member)
    ledger.touch(member)
    lifecycle.time_followers(ledger, record)


def reconcile(ledger: Ledger, member: Member, status: Status) -> None:
    """Take the robot's word on the attempts that it was granted."""
    received = tuple(report.ticket.token for report in status.reports)
    # A robot that has its latest assignment and still holds a report has not seen the receipt.
    if not set(received) <= set(member.record.received) or (
        received and status.version == member.version
    ):
        for report in status.reports:
            if report.ticket.token not in member.record.received:
                _take_report(ledger, member, report)
        member.record.received = received
        ledger.save_robot(member)
        ledger.touch(member)
    claimed = status.running or status.asking
    if claimed and claimed != member.grant and claimed.token != member.stop:
        record = _granted_record(ledger, member, claimed)
        if record and record.grant and not record.grant.overruled and not member.grant:
            _run(ledger, record, member, claimed)
            ledger.note("resumed", mission=record.id, robot=member.id)
        elif status.running:
            member.stop = claimed.token
            ledger.touch(member)


def _granted_record(ledger: Ledger, member: Member, ticket: Ticket) -> MissionRecord | None:
    record = ledger.missions.get(ticket.mission)
    if record and record.grant:
        granted = record.grant.robot == member.id and record.grant.token == ticket.token
        return record if granted else None
    return None


def _take_report(ledger: Ledger, member: Member, report: Report) -> None:
    if member.grant == report.ticket:
        member.grant = None
    record = _granted_record(ledger, member, report.ticket)
    if record is None or record.grant is None:
        if report.result == "done":
            text = "it reports the mission done, in an attempt that no longer counted"
            ledger.note("late_report", mission=report.ticket.mission, robot=member.id, text=text)
        return
    overruled, record.grant = record.grant.overruled, None
    ledger.save(record)
    if report.result == "done" and overruled:
        why = f"{member.id} reports it done, after an operator had it retried"
        lifecycle.interrupt(ledger, record, why)
    elif report.result == "done":
        late = record.status == "cancelled"
        if record.status == "assigned":
            ledger.put_up(record, f"{member.id} came back and has done it")
        record.robot, record.start, record.end = member.id, report.start, report.end
        lifecycle.finish(ledger, record, "done", "ended before it could be stopped" if late else "")
    elif record.status == "cancelled":
        record.start, record.end = report.start, report.end
    elif record.status in ("running", "interrupted"):
        _take_failure(ledger, record, report, member.id)


def _take_failure(ledger: Ledger, record: MissionRecord, report: Report, robot: str) -> None:
    reason = f"{robot}: {report.reason or report.result}"
    if report.result in ("unstarted", "returned"):
        lifecycle.retry(ledger, record, reason, failed=report.result == "returned")
    elif record.status == "running":
        lifecycle.break_off(ledger, record, reason)
    else:
        lifecycle.interrupt(ledger, record, reason)


def abandon(ledger: Ledger, member: Member, reason: str) -> None:
    """The robot is lost. Its grant stays on record, in case it comes back with the mission."""
    if member.grant is None:
        return
    record, member.grant = ledger.missions[member.grant.mission], None
    ledger.touch(member)
    if record.status == "running":
        lifecycle.break_off(ledger, record, reason)
    else:
        record.grant = None
        ledger.save(record)
