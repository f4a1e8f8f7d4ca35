"""What a daemon has logged, as the trace and the events that a replay takes."""

from collections.abc import Collection, Iterable, Iterator
from datetime import UTC, datetime
from typing import NamedTuple

import sqlalchemy as sql
from msgspec.structs import replace

from auctioneer.core.records import Note
from auctioneer.inputs.traces.events import FleetEvent
from auctioneer.server.store.copying import snapshot, stream
from auctioneer.server.store.database import Database
from auctioneer.server.store.schema import decode_mission, decode_note, missions, notes, state
from common.files.stamps import YEARS
from common.model.request import TIME_FIELDS, MissionRequest

FLEET_KINDS = ("joined", "left", "lost", "drained", "restored", "cancelled")


class Log(NamedTuple):
    requests: list[MissionRequest]
    events: list[FleetEvent]
    # None if some time has no date that a trace may hold, so that all must be in seconds.
    timezone: str | None


def read_log(database: Database, robots: Collection[str] | None) -> Log:
    """With `robots`, the events are made to fit a site that lists exactly those."""
    with snapshot(database) as connection:
        rows = stream(connection, sql.select(missions.c.body).order_by(missions.c.number))
        records = (decode_mission(row.body) for row in rows)
        requests = [replace(r.request, requested=r.mission.requested) for r in records]
        wanted = sql.select(notes.c.body).where(notes.c.kind.in_(FLEET_KINDS))
        rows = stream(connection, wanted.order_by(notes.c.number))
        events = list(_events(decode_note(row.body) for row in rows))
        timezone = connection.execute(sql.select(state.c.timezone)).scalar_one()
    if robots is not None:
        events = [event for event in events if event.robot is None or event.robot in robots]
        first = min([e.at for e in events] + [r.requested or 0.0 for r in requests], default=0.0)
        absent = sorted(set(robots) - {event.robot for event in events})
        events = [FleetEvent(first, "leave", robot) for robot in absent] + events
    times = (at for r in requests for name in TIME_FIELDS if (at := getattr(r, name)) is not None)
    dated = all(YEARS.start < datetime.fromtimestamp(at, UTC).year < YEARS.stop - 1 for at in times)
    return Log(requests, sorted(events, key=lambda event: event.at), timezone if dated else None)


def _events(history: Iterable[Note]) -> Iterator[FleetEvent]:
    """A replay knows no draining: a robot is in its fleet while it is present and not drained."""
    present: set[str | None] = set()
    drained: set[str | None] = set()
    for note in history:
        if note.kind == "cancelled":
            yield FleetEvent(note.at, "cancel", mission=note.mission)
            continue
        robot, served = note.robot, note.robot in present - drained
        group = drained if note.kind in ("drained", "restored") else present
        (group.add if note.kind in ("joined", "drained") else group.discard)(robot)
        if note.kind == "lost":
            yield FleetEvent(note.since or note.at, "fail", robot)
        elif served != (robot in present - drained):
            yield FleetEvent(note.at, "leave" if served else "join", robot)
