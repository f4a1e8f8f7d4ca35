"""What a live fleet did in a period, as a run: from the daemon's records and notes."""

from collections.abc import Iterator, Sequence

from auctioneer.analysis.results.run import Outcome, Run
from auctioneer.core.records import MissionRecord, Note
from common.files.problems import counted
from common.model.mission import FINAL_STATUSES
from common.model.site import Site

KINDS = tuple(FINAL_STATUSES)
LASTING_KINDS: tuple[str, ...] = ()


def live_run(
    site: Site,
    records: Sequence[MissionRecord],
    notes: Sequence[Note],
    start: float,
    end: float,
    now: float,
) -> Run:
    """Each mission belongs to one moment, so the reports of two periods never share one."""
    ended_at = {note.mission: note.at for note in notes if note.kind in FINAL_STATUSES}
    outcomes, earlier, pending = [], [], 0
    for outcome in map(actual_outcome, records):
        mission = outcome.mission
        at = ended_at.get(mission.id, mission.release) if outcome.start is None else outcome.start
        if at < start < (outcome.end or start):
            earlier.append(outcome._replace(start=start))
        elif not start <= at < min(end, now + 1):
            continue
        elif (
            outcome.status in FINAL_STATUSES or outcome.status == "interrupted" or mission.due < now
        ):
            outcomes.append(outcome)
        else:
            pending += 1
    return Run(
        site=site,
        method="live",
        dated=True,
        outcomes=outcomes,
        attempts=earlier,
        period=(start, end),
        assumptions=list(_assumptions(pending)),
    )


def actual_outcome(record: MissionRecord) -> Outcome:
    """With none of the times that the record only expects."""
    has_begun = record.status not in ("waiting", "assigned")
    start = record.start if has_begun else None
    end = record.end if record.status in FINAL_STATUSES else None
    return Outcome(record.mission, record.status, record.robot, start, end, record.reason)


def _assumptions(pending: int) -> Iterator[str]:
    if pending:
        yield f"left out {counted(pending, 'mission')}, still open and not yet due"
