"""What a live fleet did in a period, as a run: from the daemon's records and notes."""

import dataclasses
from collections.abc import Iterator, Sequence

from auctioneer.analysis.results import stories
from auctioneer.analysis.results.energy import EnergyAccount
from auctioneer.analysis.results.figures import time_span
from auctioneer.analysis.results.holdups import holdups
from auctioneer.analysis.results.run import Crossing, EnergyUse, Move, Outcome, Run, Stay
from auctioneer.analysis.results.timeline import Activity, aboard, between, lanes, rides
from auctioneer.core.records import MissionRecord, Note
from common.files.problems import counted
from common.model.learned import NOTHING_LEARNED, Learned
from common.model.mission import FINAL_STATUSES
from common.model.site import Site
from common.model.units import SECONDS_PER_HOUR

KINDS = stories.KINDS | FINAL_STATUSES | {"spent", "crossed"}
LASTING_KINDS = stories.PAUSE_KINDS
UNDECIDED = ("waiting", "assigned", "running")


def live_run(
    site: Site,
    records: Sequence[MissionRecord],
    notes: Sequence[Note],
    period: tuple[float, float],
    now: float,
    learned: Learned = NOTHING_LEARNED,
) -> Run:
    start, end = period
    known = [record_outcome(record) for record in records]
    within = list(_within(known, notes, start, min(end, now + 1)))
    outcomes = [o for o in within if o.status not in UNDECIDED or o.mission.due < now]
    told = stories.told_by(notes, known, min(now, end))
    earlier = [o for o in known if o.start is not None and o.start < start < (o.end or start)]
    spent = [n for n in notes if n.kind == "spent" and _reaches(n.began, n.ended, period)]
    crossed = (note for note in notes if note.kind == "crossed")
    run = Run(
        site=site,
        method="live",
        dated=True,
        outcomes=outcomes,
        attempts=[*earlier, *(a for a in told.attempts if _reaches(a.start, a.end, period))],
        period=period,
        moves=[_move(note) for note in spent if note.activity == "moving"],
        charges=[_stay(note) for note in spent if note.activity == "charging"],
        waits=[_stay(note) for note in spent if note.activity == "waiting"],
        passages=[_crossing(n) for n in crossed if start <= (n.began or n.at) < end],
        confirmations=[one for one in told.confirmations if _reaches(one.start, one.end, period)],
        pauses=[pause for pause in told.pauses if _reaches(*pause, period)],
        learned=learned,
    )
    run = dataclasses.replace(run, energy=list(_energy(run)))
    run.assumptions.extend(_assumptions(run, pending=len(within) - len(outcomes)))
    return run


def record_outcome(record: MissionRecord) -> Outcome:
    """With none of the times that the record only expects."""
    start = None if record.status in ("waiting", "assigned") else record.start
    end = record.end if record.status in FINAL_STATUSES else None
    return Outcome(record.mission, record.status, record.robot, start, end, record.reason)


def _within(
    outcomes: Sequence[Outcome], notes: Sequence[Note], start: float, end: float
) -> Iterator[Outcome]:
    """Each mission belongs to one moment, so the reports of two periods never share one."""
    ended_at = {note.mission: note.at for note in notes if note.kind in FINAL_STATUSES}
    for outcome in outcomes:
        mission, at = outcome.mission, outcome.start
        if at is None:
            at = ended_at.get(mission.id) if outcome.status in FINAL_STATUSES else mission.release
        if at is not None and start <= at < end:
            yield outcome


def _reaches(start: float | None, end: float | None, period: tuple[float, float]) -> bool:
    return start is not None and end is not None and start < period[1] and end > period[0]


def _move(note: Note) -> Move:
    robot, origin, start, end = _stay(note)
    return Move(robot, origin, note.to or origin, start, end)


def _stay(note: Note) -> Stay:
    return Stay(note.robot or "", note.place or "", note.began or note.at, note.ended or note.at)


def _crossing(note: Note) -> Crossing:
    robot, origin, destination, start, end = _move(note)
    return Crossing(robot, note.way or "", origin, destination, note.since or start, start, end)


def _energy(run: Run) -> Iterator[EnergyUse]:
    """Robots do not report their work, so it is their time at the site file's powers."""
    spans, held, ridden = lanes(run), holdups(run), rides(run)
    first, last = time_span(run)
    for name, robot in run.site.robots.items():
        account, power = EnergyAccount(robot, run.site.rules(dated=True)), robot.power_w
        watts = {Activity.EMPTY: power.empty, Activity.WAITING: power.waiting}
        for span, span_s in between(spans[name], first, last):
            begins = max(span.start, first)
            held_s = sum(s for _, s in between(held[name], begins, begins + span_s))
            unstated = any(outcome.mission.energy_wh is None for outcome in aboard(span))
            moving_w = power.loaded if unstated else watts.get(span.activity, 0.0)
            if span.activity != Activity.CHARGING:
                work_ws = moving_w * (span_s - held_s) + power.waiting * held_s
                account.spend(begins, begins + span_s, work_ws / SECONDS_PER_HOUR)
        for start, end, outcome in ridden[name]:
            if outcome.status == "done" and start >= first:
                account.spend(start, end, outcome.mission.energy_wh or 0.0)
        yield from account.uses(last)


def _assumptions(run: Run, pending: int) -> Iterator[str]:
    if pending:
        yield f"left out {counted(pending, 'mission')}, still open and not yet due"
    if run.energy:
        yield "energy is not measured, but worked out from each robot's time and its power_w"
    if not run.moves and len({o.mission.origin for o in run.outcomes if o.status == "done"}) > 1:
        yield "the state holds no empty trips for this time, so utilisation counts missions alone"
