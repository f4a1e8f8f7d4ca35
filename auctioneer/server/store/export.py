"""What a daemon has logged, as the trace and the events that a replay takes."""

from collections.abc import Collection
from datetime import UTC, datetime
from typing import NamedTuple

import sqlalchemy as sql
from msgspec.structs import replace

from auctioneer.core.records import MissionRecord
from auctioneer.inputs.traces.events import FleetEvent
from auctioneer.inputs.traces.writing import Row
from auctioneer.server.store.bodies import decode_mission, decode_note, readable
from auctioneer.server.store.copying import snapshot, stream
from auctioneer.server.store.database import Database
from auctioneer.server.store.logged_events import KINDS, events_of
from auctioneer.server.store.schema import missions, notes, state
from common.files.stamps import YEARS
from common.model.layout import Passage
from common.model.request import TIME_FIELDS, MissionRequest
from common.model.site import Site


class Log(NamedTuple):
    requests: list[MissionRequest]
    # When and by whom each mission was done, by its id.
    actuals: dict[str, Row]
    events: list[FleetEvent]
    # None if some time has no date that a trace may hold, so that all must be in seconds.
    timezone: str | None
    # A sentence for each damaged row.
    left_out: list[str]


def read_log(database: Database, site: Site | None) -> Log:
    """With a `site`, the events are made to fit its robots and its links."""
    left_out: list[str] = []
    with snapshot(database) as connection:
        rows = stream(
            connection, sql.select(missions.c.id, missions.c.body).order_by(missions.c.number)
        )
        records = {each.id: each for each in readable(missions, rows, decode_mission, left_out)}
        wanted = sql.select(notes.c.number, notes.c.body).where(notes.c.kind.in_(KINDS))
        rows = stream(connection, wanted.order_by(notes.c.number))
        events = events_of(list(readable(notes, rows, decode_note, left_out)), records)
        timezone = connection.execute(sql.select(state.c.timezone)).scalar_one()
    requests = [_request(record, records) for record in records.values()]
    actuals: dict[str, Row] = {
        name: {"actual_start": record.start, "actual_end": record.end, "actual_robot": record.robot}
        for name, record in records.items()
        if record.status == "done"
    }
    if site is not None:
        events = _fitted(events, requests, site)
    times = [getattr(request, name) for request in requests for name in TIME_FIELDS]
    times += [value for event in events for value in (event.changes or {}).values()]
    years = {datetime.fromtimestamp(at, UTC).year for at in times if isinstance(at, float | int)}
    dated = all(YEARS.start < year < YEARS.stop - 1 for year in years)
    return Log(requests, actuals, events, timezone if dated else None, left_out)


def _request(record: MissionRecord, kept: Collection[str]) -> MissionRequest:
    """The mission that it followed may have been pruned."""
    after = record.request.after if record.request.after in kept else None
    return replace(record.request, requested=record.mission.requested, after=after)


def _fitted(
    events: list[FleetEvent], requests: list[MissionRequest], site: Site
) -> list[FleetEvent]:
    links = site.map.layout.links
    known = {None, *(k.name for k in links), *(Passage.between(k.start, k.end) for k in links)}
    events = [
        event
        for event in events
        if event.robot is None or event.robot in site.robots
        if (Passage.between(*event.link) if isinstance(event.link, tuple) else event.link) in known
    ]
    first = min([e.at for e in events] + [r.requested or 0.0 for r in requests], default=0.0)
    absent = sorted(site.robots.keys() - {event.robot for event in events if event.event != "pin"})
    return [FleetEvent(first, "leave", robot) for robot in absent] + events
