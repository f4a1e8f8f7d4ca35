"""All that one robot has to know, as one message."""

from collections.abc import Iterator

from auctioneer.core import released
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.records import MissionRecord
from common.wire.attempts import Grant, Order, Ticket
from common.wire.messages import STOPS, Assignment


def assignment_of(ledger: Ledger, member: Member) -> Assignment:
    robot, site = member.record, ledger.site_record
    assigned = [ledger.missions[name] for name in member.assigned]
    granted = [ledger.missions[name] for name in member.grants]
    assignment = Assignment(
        epoch=ledger.settings.epoch,
        now=ledger.now,
        version=member.version,
        missions=tuple(map(ledger.offer, assigned)),
        ordered=member.ordered,
        received=robot.received,
        closed=tuple([closure.passage for closure in site.closures]),
        drained=robot.drained,
        grants=(*_grants(granted), *_strays(member)),
        stranded=tuple(member.stranded),
        confirmed=tuple([(each.id, end) for each in granted + assigned for end in each.confirmed]),
        cleared=robot.cleared,
        give_way=member.give_way,
        paused=site.paused,
        recall_since=member.recall_since,
        learned=site.learned,
        restores=robot.restores,
        frees=robot.frees,
    )
    return assignment if STOPS in member.features else released.assignment(member, assignment)


def _grants(records: list[MissionRecord]) -> Iterator[Grant]:
    for record in records:
        if (grant := record.grant) is None:
            continue
        order: Order = "go" if record.status == "running" else "return" if grant.back else "stop"
        ticket = Ticket(record.id, grant.token)
        if grant.session:
            served = 1 + record.calls_served
            yield Grant(ticket, order, record.not_before, grant.session, record.mission, served)
        else:
            yield Grant(ticket, order, record.not_before)


def _strays(member: Member) -> Iterator[Grant]:
    """Unless an operator has taken the load off, it is still on board, and goes back."""
    for ticket in member.strays:
        yield Grant(ticket, "forget" if ticket.token in member.record.taken_off else "return")
