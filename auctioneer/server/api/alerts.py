"""What needs an operator's eye. An alert lasts as long as its cause."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, get_args

from pydantic import BaseModel, Field

from auctioneer.core.closures import unmatched
from auctioneer.core.records import MissionRecord
from auctioneer.server.daemon.handle import DaemonHandle, RobotView
from auctioneer.wording import duration, percent

# The gravest first.
Kind = Literal[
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
    "no_bidder",
    "robot_fault",
    "battery_low",
    "late",
]
LOW_SHARE = 0.1
# A mission held up by another counts as late this long after its latest start.
START_WARNING_S = 60.0
LATE_FROM_S = 1.0
MISS_SHOWN_S = 86400
LISTED_PER_KIND = 50


class Alert(BaseModel):
    kind: Kind
    mission: str | None = None
    robot: str | None = None
    text: str


class Alerts(BaseModel):
    alerts: list[Alert] = Field(description=f"The gravest first; {LISTED_PER_KIND} of each at most")
    counts: dict[str, int] = Field(description="How many there are of each kind")


Finding = tuple[Kind, str | None, str | None, str]


def current_alerts(daemon: DaemonHandle) -> Alerts:
    now = daemon.now()
    findings = [each for record in daemon.open_missions() for each in _of_mission(record, now)]
    findings += [each for view in daemon.robots() for each in _of_robot(view)]
    findings += _of_building(daemon)
    misses = filter(None, (each.last_missed for each in daemon.recurrences().values()))
    findings += [("missed", None, None, m.text) for m in misses if now - m.at < MISS_SHOWN_S]
    counts = Counter(dict.fromkeys(get_args(Kind), 0))
    listed = []
    for kind, mission, robot, text in findings:
        counts[kind] += 1
        if counts[kind] <= LISTED_PER_KIND:
            listed.append(Alert(kind=kind, mission=mission, robot=robot, text=text))
    return Alerts(alerts=sorted(listed, key=lambda a: get_args(Kind).index(a.kind)), counts=counts)


def _of_mission(record: MissionRecord, now: float) -> Iterator[Finding]:
    name, robot, mission = record.id, record.robot, record.mission
    if record.unanswered and record.status in ("assigned", "running"):
        yield "unconfirmed", name, robot, f"nobody has confirmed {name}"
    if record.status == "cancelled" and record.carrier and record.grant is None:
        where = "is" if record.custody == "robot" else "may be"
        text = f"{name} is cancelled, but its load {where} on {record.carrier}: settle it"
        yield "stranded", name, record.carrier, text
    elif record.status == "interrupted":
        yield "interrupted", name, robot, f"{name} needs a decision: {record.reason}"
    elif record.status == "waiting" and record.reason.startswith(("no bid", "put off")):
        yield "no_bidder", name, None, f"{name} is waiting: {record.reason}"
    elif record.status == "waiting" and now > mission.latest_start + START_WARNING_S:
        yield "late", name, None, f"{name} should have started: {record.reason}"
    elif record.status in ("assigned", "running"):
        late_s = max(record.end or now, now) - mission.due
        if late_s >= LATE_FROM_S:
            yield "late", name, robot, f"{name} is expected {duration(late_s)} late"


def _of_robot(view: RobotView) -> Iterator[Finding]:
    name, spec, status = view.record.id, view.spec, view.status
    if view.record.lost:
        seen = f", last at {view.record.place}" if view.record.place else ""
        seen += f", with {', '.join(view.loads)} on board" if view.loads else ""
        yield "robot_lost", None, name, f"{name} is lost ({view.record.lost}){seen}"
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


def _of_building(daemon: DaemonHandle) -> Iterator[Finding]:
    robots, ways = {view.record.id: view for view in daemon.robots()}, daemon.ways()
    for closure in unmatched(daemon.site_record().closures, daemon.site.map.layout):
        link = closure.link or f"{closure.one} - {closure.other}"
        text = (
            f"{link} was closed, and is not in the site file: close its successor, then reopen it"
        )
        yield "closure_lost", None, None, text
    for way in ways:
        for name in way.holders:
            view = robots[name]
            stands = view.online and view.status and view.status.fault and view.status.still
            if (stands or not view.record.in_fleet) and (way.waiting or way.kind == "way"):
                text = f"{name} holds {way.name} and cannot move: get it out, then free it"
                yield "way_blocked", None, name, text
    if any(way.kind != "charger" for way in ways):
        for name, view in robots.items():
            if view.online and not view.claims_ways:
                text = f"{name} cannot wait for shared ways, so others may meet it in one"
                yield "no_claims", None, name, text
