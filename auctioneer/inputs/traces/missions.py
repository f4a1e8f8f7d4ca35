"""Reading a trace: the missions of a log, as the site's defaults complete them."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from auctioneer.inputs.traces.identities import check_predecessors, read_ids
from auctioneer.inputs.traces.log_fields import read_carriers, turned_back, with_crews
from auctioneer.inputs.traces.named_fields import read_names, site_names
from auctioneer.inputs.traces.options import (
    ACTUAL_FIELDS,
    DEFAULT_OPTIONS,
    TRACE_FIELDS,
    TraceOptions,
)
from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.timing.moments import Frame, read_moments
from auctioneer.inputs.traces.trace import Actual as Actual
from auctioneer.inputs.traces.trace import Trace as Trace
from common.errors import FieldError, InputError
from common.files.names import quoted
from common.model.dates import DATE_FIELDS
from common.model.mission import Mission
from common.model.request import AMOUNT_FIELDS, TIME_FIELDS, MissionRequest, resolve
from common.model.site import Site

# A notice period counts back from the first of these that a row has.
APPOINTMENT_FIELDS = ("preferred_start", "earliest_start", "latest_start", "due", "latest_end")
# Plain seconds above this are Unix times, whose zero is no time for a trace to begin.
UNIX_TIMES_FROM = 1e8


def read_trace(path: Path, site: Site, options: TraceOptions = DEFAULT_OPTIONS) -> Trace:
    records = Records(path, options, TRACE_FIELDS, required=("origin",), names=site_names(site))
    if not records.size:
        raise InputError(
            f"{path}: has no missions below its header on line {records.table.header_line}"
        )
    times, frame = read_moments(records, (*TIME_FIELDS, *ACTUAL_FIELDS), site.timezone)
    ids, unnamed = read_ids(records)
    columns: dict[str, Sequence[Any]] = {
        "id": ids,
        **read_names(records, site, ids),
        **{name: records.amounts(name) for name in AMOUNT_FIELDS if records.has(name)},
        **{name: column for name, column in times.items() if name in TIME_FIELDS},
    }
    requests = {
        row: MissionRequest(**{name: column[row] for name, column in columns.items()})
        for row in records.sound_rows()
    }
    requests, carriers = turned_back(records, requests), read_carriers(records)
    missions, unannounced = _resolve_all(records, requests, site, frame, options.notice_s)
    check_predecessors(records, ids, {row: mission.after for row, mission in missions.items()})
    _note_gaps(records, requests.values(), site)
    rows = records.sound_rows()
    actuals = _actuals(records, times, {row: ids[row] for row in rows})
    skipped = records.settle(options.skip_bad_rows)
    robots = records.texts("actual_robot")
    trace = Trace(
        missions=[missions[row] for row in rows],
        requests=[replace(requests[row], requested=missions[row].requested) for row in rows],
        dated=frame.dated,
        actuals=actuals,
        skipped=skipped,
        notes=records.notes,
        date_order=frame.order,
        options=options,
        unnamed=frozenset(ids[row] for row in unnamed),
        unannounced=frozenset(ids[row] for row in unannounced),
        noticed=frozenset(
            ids[row] for row in {*rows} - {*unannounced} if requests[row].requested is None
        ),
        actual_robots={ids[row]: str(robots[row]) for row in rows if robots[row]},
    )
    return with_crews(trace, [carriers[row] for row in rows])


def _resolve_all(
    records: Records,
    requests: dict[int, MissionRequest],
    site: Site,
    frame: Frame,
    notice_s: float | None,
) -> tuple[dict[int, Mission], list[int]]:
    missions, from_outset = {}, []
    # By origin, so that a large map searches for paths from each only once.
    for row, request in sorted(requests.items(), key=lambda item: item[1].origin):
        requested = request.requested
        if requested is None:
            dates = (getattr(request, name) for name in APPOINTMENT_FIELDS)
            appointment = next((at for at in dates if at is not None), None)
            if notice_s is not None and appointment is not None:
                requested = appointment - notice_s
            else:
                requested = frame.first
                from_outset.append(row)
        try:
            missions[row] = resolve(request, site, requested)
        except FieldError as error:
            # The model speaks of a date only by its distance from another.
            is_date = error.field in DATE_FIELDS
            shown = f"{quoted(records.written(row, error.field))} " if is_date else ""
            records.refuse(row, error.field, shown + error.problem)
    outset = min((min(m.requested, m.earliest_start) for m in missions.values()), default=0.0)
    if not frame.dated and outset < UNIX_TIMES_FROM:
        outset = min(0.0, frame.first)
    for row in from_outset:
        if row in missions:
            missions[row] = resolve(requests[row], site, outset)
    advice = "; --notice sets it from the row's dates" if notice_s is None else ""
    records.note_rows(f"no request time, so known from the outset{advice}", sorted(from_outset))
    return missions, from_outset


def _note_gaps(records: Records, requests: Collection[MissionRequest], site: Site) -> None:
    """Both are valid, and both make the figures meaningless if they are not meant."""
    if not requests:
        return
    may_have_some = records.has_unused_columns or records.has("destination")
    if may_have_some and not any(request.destination for request in requests):
        records.notes.append(
            "no mission has a destination, so each is done at its origin; "
            "--column destination=HEADER names the column"
        )
    dates = (getattr(request, name) for request in requests for name in DATE_FIELDS[1:])
    if not any(request.family for request in requests) and all(at is None for at in dates):
        known = f", such as {next(iter(site.families))!r}" if site.families else ""
        records.notes.append(
            "no mission has a family or a date, so any wait at all makes it late; "
            f"a mapping file's [constants] can give them a family{known}"
        )


def _actuals(
    records: Records, times: dict[str, list[float | None]], ids: dict[int, str]
) -> dict[str, Actual]:
    starts, ends = (times.get(name) or [None] * records.size for name in ACTUAL_FIELDS)
    actuals, backwards = {}, []
    for row, name in ids.items():
        start, end = starts[row], ends[row]
        if start is not None and end is not None and end < start:
            backwards.append(row)
        elif start is not None or end is not None:
            actuals[name] = Actual(start, end)
    records.note_rows("ignored actual times that end before they start", backwards)
    return actuals
