"""Agents that know nothing of stops: they do one whole mission at a time, and claim only chargers.

Their messages are translated here, so that the rest of the core knows one kind of agent.
"""

from collections.abc import Iterator, Sequence
from math import inf

from msgspec.structs import replace

from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from common.model.mission import Mission
from common.model.queues import YIELDS_TO, Urgency, free_at
from common.model.vehicle import why_unfit
from common.model.ways import charger_name
from common.wire.attempts import HandBack, Progress
from common.wire.claims import Claim, Holding
from common.wire.messages import STOPS, Assignment, Call, Status

# A charger with no room is taken to stay so for at least this long.
LEAST_WAIT_S = 120.0


def status(ledger: Ledger, member: Member, heard: Status) -> Status:
    now, claim, holding = ledger.now, None, None
    if wanted := heard.charger:
        name = charger_name(wanted.place)
        # It keeps its place until it has heard that it must give way, and is off the charger.
        has_left = member.give_way == name and heard.version == member.version
        if wanted.plugged or (name in member.record.holds and not has_left):
            holding = Holding((name,), wanted.until, yields_to=YIELDS_TO[wanted.urgency])
        else:
            asked = member.status.claim if member.status else None
            since = asked.at if asked and asked.needs == (name,) else now
            claim = Claim(name, (name,), since, max(wanted.until - now, 0.0), wanted.urgency)
    # They may have been awarded to a newer agent of this robot, or before its capacity was lowered.
    assigned = [ledger.missions[name].mission for name in member.assigned]
    unfit = (HandBack(assigned[n].id, reason) for n, reason in beyond(ledger, member, assigned))
    return replace(
        heard,
        hand_backs=(*heard.hand_backs, *unfit),
        underway=(Progress(heard.running),) if heard.running else (),
        claim=claim,
        holding=holding,
        still=heard.activity not in ("moving", "running"),
    )


def assignment(member: Member, present: Assignment) -> Assignment:
    """In a pause it is told of no missions, so that it sets off for none."""
    stopped = (grant.ticket.token for grant in present.grants if grant.order != "go")
    wanted = member.status.charger if member.status else None
    name = charger_name(wanted.place) if wanted else None
    has_room = wanted and name in member.record.holds and name != member.give_way
    return Assignment(
        epoch=present.epoch,
        now=present.now,
        version=present.version,
        missions=() if present.paused else tuple(map(_whole, present.missions)),
        ordered=present.ordered,
        received=present.received,
        closed=present.closed,
        drained=present.drained,
        grant=next(iter(member.grants.values()), None),
        stop=next(stopped, None),
        charger=wanted.place if wanted and has_room else None,
        full_chargers=member.full_chargers,
    )


def call(ledger: Ledger, present: Call) -> Call:
    missions = tuple(map(_whole, present.missions))
    return replace(present, missions=missions, chargers_free_at=_full_chargers(ledger, "", 1))


def _whole(mission: Mission) -> Mission:
    """To such an agent, the service time is all the time that is not spent driving."""
    if not mission.drop_s:
        return mission
    return replace(mission, service_s=mission.service_s + mission.drop_s, drop_s=0.0)


def beyond(
    ledger: Ledger, member: Member, missions: Sequence[Mission]
) -> Iterator[tuple[int, str]]:
    """The missions that it would bid for but cannot do, by their numbers, with the reasons."""
    if STOPS in member.features:
        return
    if robot := ledger.settings.site.robots.get(member.id, member.record.spec):
        for number, mission in enumerate(missions):
            # Its own answer covers all that it knows of.
            unknown_to_it = replace(mission, capability=None, pinned_to=None)
            if reason := why_unfit(robot, "whole missions", unknown_to_it):
                yield number, reason


def advise(ledger: Ledger, member: Member, urgency: Urgency) -> None:
    """Tell a robot in a queue which chargers are full, so that it can find another."""
    full, told = _full_chargers(ledger, member.id, urgency), member.full_chargers
    if full.keys() != told.keys() or min(told.values(), default=inf) <= ledger.now:
        member.full_chargers = {p: max(at, ledger.now + LEAST_WAIT_S) for p, at in full.items()}
        ledger.touch(member)


def _full_chargers(ledger: Ledger, robot: str, urgency: Urgency) -> dict[str, float]:
    full = {}
    for charger in ledger.settings.site.map.chargers:
        if bookings := ledger.bookings.get(charger_name(charger.name)):
            turn_at = free_at(bookings, charger.charger_capacity or 1, robot, ledger.now, urgency)
            if turn_at > ledger.now:
                full[charger.name] = turn_at
    return full
