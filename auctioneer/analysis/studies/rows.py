"""A run as flat rows, for a data frame."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from auctioneer.analysis.results.figures import served
from auctioneer.analysis.results.run import Run


def mission_rows(run: Run) -> Iterator[dict[str, Any]]:
    zone = ZoneInfo(run.site.timezone)
    done = {one.mission.id: one for one in served(run.outcomes)}

    def moment(at: float | None) -> datetime | float | None:
        return datetime.fromtimestamp(at, zone) if run.dated and at is not None else at

    for outcome in run.outcomes:
        mission, one = outcome.mission, done.get(outcome.mission.id)
        yield {
            "id": mission.id,
            "family": mission.family,
            "priority": mission.priority,
            "origin": mission.origin,
            "destination": mission.destination,
            "requested": moment(mission.requested),
            "due": moment(mission.due),
            "status": outcome.status,
            "robot": outcome.robot,
            "start": moment(outcome.start),
            "end": moment(outcome.end),
            "wait_s": one.start - mission.release if one else None,
            "on_time": bool(one and one.on_time),
            "lateness_cost": one.cost if one else None,
            "reason": outcome.reason,
        }
