"""Following a load: the stops served, and what becomes of it when its attempt breaks off."""

from collections.abc import Sequence

from msgspec.structs import replace

from auctioneer.core import lifecycle
from auctioneer.core.ledger import Ledger
from auctioneer.core.member import Member
from auctioneer.core.records import Grant, MissionRecord, StrayLoad
from auctioneer.core.transitions import BEGUN, Move
from common.model.stops import Stop, StopKind, return_stop, stops_of
from common.wire.attempts import Custody, Served, Ticket
from common.wire.messages import LEGS

SERVED: dict[StopKind, str] = {
    "load": "loaded at",
    "call": "called at",
    "unload": "unloaded at",
    "work": "worked at",
    "return": "put back at",
}
MOVES: dict[Custody, Move] = {
    "origin": "put back",
    "robot": "pick up",
    "unknown": "lose track",
    "handed_over": "lose track",
}

KEPT_STRAY_LOADS = 50


def take_served(ledger: Ledger, record: MissionRecord, served: Sequence[Served]) -> None:
    """`served` is all that the granted attempt has done so far."""
    grant = record.grant
    if grant is None or len(served) <= grant.served:
        return
    record.grant = replace(grant, served=len(served))
    ledger.save(record)
    for each in served[grant.served :]:
        stop = _stop(record, each.number + grant.skipped if each.number else 0)
        about = {"mission": record.id, "robot": grant.robot, "place": stop.place}
        if stop.kind in ("unload", "work"):
            arrive(ledger, record, grant.robot)
        if each.by_button:
            ledger.note("confirmed", **about, text=f"at {stop.place}, on the robot itself")
        text = f"{SERVED[stop.kind]} {stop.place}"
        ledger.note("served", **about, stop=stop.kind, began=each.start, ended=each.end, text=text)
        record.awaiting, record.unanswered, record.not_before = None, 0, None
        if stop.kind == "call":
            record.calls_served = max(record.calls_served, stop.number)
        elif stop.kind == "load" and record.status in BEGUN and record.carrier == grant.robot:
            ledger.apply(record, "pick up")


def _stop(record: MissionRecord, number: int) -> Stop:
    stops = stops_of(record.mission)
    return stops[number] if number < len(stops) else return_stop(record.mission)


def arrive(ledger: Ledger, record: MissionRecord, robot: str) -> None:
    if not record.arrived:
        record.arrived, place = True, record.mission.destination
        ledger.save(record)
        ledger.note("arrived", mission=record.id, robot=robot, place=place, text=f"at {place}")


def note_stray_load(ledger: Ledger, member: Member, mission: str) -> None:
    """No record follows this load, so only an operator can see that it gets anywhere."""
    robot, stray = member.record, StrayLoad(mission, ledger.now)
    if all(known.mission != mission for known in robot.stray_loads):
        robot.stray_loads = (*robot.stray_loads, stray)[-KEPT_STRAY_LOADS:]
        ledger.save_robot(member)
        ledger.note("warning", mission=mission, robot=member.id, text=stray.in_words(member.id))


def able_carrier(ledger: Ledger, record: MissionRecord) -> Member | None:
    """The robot with the load, if it is there to take it further."""
    member = ledger.members.get(record.carrier or "")
    if member and member.online and member.status and not member.status.leaving:
        return member if LEGS in member.features else None
    return None


def send_on(ledger: Ledger, record: MissionRecord, member: Member, *, back: bool) -> None:
    """A new attempt, for a load that is on board already."""
    ledger.touch(member)
    token = f"{ledger.settings.epoch}.{member.version}"
    record.grant = Grant(member.id, token, back=back, session=member.session)
    record.robot, member.grants[record.id] = member.id, Ticket(record.id, token)
    if record.status == "interrupted":
        ledger.apply(record, "resume", "")
    ledger.apply(record, "pick up")
    text = f"it takes the load back to {record.mission.origin}" if back else "it goes on"
    ledger.note("resumed", mission=record.id, robot=member.id, text=text)
    ledger.news.fleet_changed = ledger.news.plans_changed = True
    if not back:
        lifecycle.time_followers(ledger, record)


def cancel(
    ledger: Ledger, record: MissionRecord, reason: str, by: str | None, *, back: bool
) -> None:
    """A load on board stays on record until its robot, or an operator, says where it is."""
    under_way = record.status == "running" or record.carrier is not None
    if record.grant and under_way:
        record.grant, record.end = replace(record.grant, back=back), None
        ledger.touch(ledger.members[record.grant.robot])
    else:
        record.grant = None
    lifecycle.finish(ledger, record, "cancelled", reason, by)
    if back and record.grant is None and (carrier := able_carrier(ledger, record)):
        send_on(ledger, record, carrier, back=True)


def break_off(ledger: Ledger, record: MissionRecord, custody: Custody, reason: str) -> None:
    """Its attempt has ended short of the destination, or may have."""
    was_on_board = record.custody == "robot"
    ledger.apply(record, MOVES[custody])
    if record.status == "cancelled":
        if record.carrier:
            where = "is" if custody == "robot" else "may be"
            text = f"its load {where} on {record.carrier}, and waits for an operator"
            ledger.note("stranded", mission=record.id, robot=record.carrier, text=text)
    elif record.status == "interrupted" or record.mission.on_interrupt == "hold":
        lifecycle.interrupt(ledger, record, reason)
    elif was_on_board and (carrier := able_carrier(ledger, record)):
        record.failures += 1
        if lifecycle.has_failed_enough(ledger, record):
            lifecycle.interrupt(ledger, record, lifecycle.gave_up(record, reason))
        else:
            send_on(ledger, record, carrier, back=False)
    else:
        lifecycle.retry(ledger, record, reason, failed=True)
