"""The causes of alerts, found in the present state."""

from collections.abc import Iterator
from typing import Literal, get_args

from auctioneer.core.closures import unmatched
from auctioneer.core.records import MissionRecord
from auctioneer.server.daemon.consequences import is_recent
from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.daemon.views import RobotView
from auctioneer.wording import duration, percent

# The gravest first.
Kind = Literal[
    "paused",
    "damaged",
    "interrupted",
    "stranded",
    "robot_lost",
    "cut_off",
    "overdue",
    "way_blocked",
    "unconfirmed",
    "load_mismatch",
    "vehicle",
    "no_charger",
    "closure_lost",
    "no_claims",
    "missed",
    "ended_by_other",
    "no_bidder",
    "robot_fault",
    "webhook_failing",
    "battery_low",
    "changed_by_other",
    "late",
]
LOW_SHARE = 0.1
# A mission held up by another counts as late this long after its latest start.
START_WARNING_S = 60.0
LATE_FROM_S = 1.0
# For what has happened, and has no cause that could go.
SHOWN_S = 86400

# Its kind, its mission, its robot and its text.
Cause = tuple[Kind, str | None, str | None, str]


def causes(daemon: DaemonHandle) -> Iterator[Cause]:
    now, robots = daemon.now(), {view.record.id: view for view in daemon.robots()}
    for row in daemon.damaged():
        load = f"; {row.carrier} may have its load, and was drained" if row.carrier else ""
        yield "damaged", None, None, f"{row.text}; mend it and reload, or restore a backup{load}"
    for record in daemon.open_missions():
        yield from _of_mission(record, now)
    for view in robots.values():
        yield from _of_robot(view, now)
    yield from _of_building(daemon, robots)
    yield from _of_orders(daemon, now)


def has_no_bidder(record: MissionRecord) -> bool:
    return record.reason.startswith(("no bid", "put off"))


def _of_mission(record: MissionRecord, now: float) -> Iterator[Cause]:
    name, robot, mission = record.id, record.robot, record.mission
    if record.unanswered and record.status in ("assigned", "running"):
        place = mission.origin if record.custody == "origin" else mission.destination
        yield "unconfirmed", name, robot, f"nobody has confirmed {name} at {place}"
    if record.status == "cancelled" and record.carrier and record.grant is None:
        where = "is" if record.custody == "robot" else "may be"
        text = f"{name} is cancelled, but its load {where} on {record.carrier}: settle it"
        yield "stranded", name, record.carrier, text
    elif record.status == "interrupted":
        yield "interrupted", name, robot, f"{name} needs a decision: {record.reason}"
    elif record.status == "waiting" and has_no_bidder(record):
        yield "no_bidder", name, None, f"{name} is waiting: {record.reason}"
    elif record.status == "waiting" and now > mission.latest_start + START_WARNING_S:
        yield "late", name, None, f"{name} should have started: {record.reason}"
    elif record.status in ("assigned", "running"):
        late_s = max(record.end or now, now) - mission.due
        if late_s >= LATE_FROM_S:
            yield "late", name, robot, f"{name} is expected {duration(late_s)} late"


def _of_robot(view: RobotView, now: float) -> Iterator[Cause]:
    name, spec, status = view.record.id, view.spec, view.status
    if view.record.lost:
        seen = f", last at {view.record.place}" if view.record.place else ""
        seen += f", with {', '.join(view.loads)} on board" if view.loads else ""
        yield "robot_lost", None, name, f"{name} is lost ({view.record.lost}){seen}"
    for stray in view.record.stray_loads:
        if now - stray.found_at < SHOWN_S:
            yield "load_mismatch", None, name, stray.in_words(name)
    if not (view.online and status and spec):
        return
    for notice in status.notices:
        kind: Kind = next((each for each in get_args(Kind) if each == notice.kind), "vehicle")
        yield kind, notice.mission, name, f"{name} {notice.text}"
    if status.fault:
        yield "robot_fault", None, name, f"{name} takes no work: {status.fault}"
    if spec.battery_wh and status.charge_wh is not None and status.activity != "charging":
        low_wh = spec.reserve_wh + LOW_SHARE * (spec.battery_wh - spec.reserve_wh)
        if status.charge_wh < low_wh:
            share = percent(status.charge_wh / spec.battery_wh)
            yield "battery_low", None, name, f"{name}'s battery is at {share}"


def _of_building(daemon: DaemonHandle, robots: dict[str, RobotView]) -> Iterator[Cause]:
    ways = daemon.ways()
    for closure in unmatched(daemon.site_record().closures, daemon.site.map.layout):
        link = closure.link or f"{closure.one} - {closure.other}"
        text = (
            f"{link} was closed, and is not in the site file: close its successor, then reopen it"
        )
        yield "closure_lost", None, None, text
    for way in ways:
        for name in way.holders:
            if name in robots and robots[name].is_stuck and (way.waiting or way.kind == "way"):
                text = f"{name} holds {way.name} and cannot move: get it out, then free it"
                yield "way_blocked", None, name, text
    if any(way.kind != "charger" for way in ways):
        for name, view in robots.items():
            if view.online and not view.claims_ways:
                text = f"{name} cannot wait for shared ways, so others may meet it in one"
                yield "no_claims", None, name, text


def _of_orders(daemon: DaemonHandle, now: float) -> Iterator[Cause]:
    if daemon.site_record().paused:
        yield "paused", None, None, "the fleet is paused: nothing starts until it is resumed"
    for missed in filter(None, (each.last_missed for each in daemon.recurrences().values())):
        if now - missed.at < SHOWN_S:
            yield "missed", None, None, missed.text
    latest = {note.mission or "": note for note in daemon.site_record().affected}
    for name, note in reversed(latest.items()):
        is_ended = note.alert == "ended_by_other"
        if is_recent(note, now) and (is_ended or daemon.open_mission(name)):
            text = f"by an order of {note.by}, {name} {note.text}"
            yield "ended_by_other" if is_ended else "changed_by_other", name, None, text
    for webhook in daemon.webhooks().values():
        if webhook.problem:
            yield "webhook_failing", None, None, f"webhook {webhook.id} fails: {webhook.problem}"
