"""What the events and the schedule that go with a trace have in common."""

import logging

from auctioneer.inputs.traces.missions import Trace
from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.timing.moments import Frame

log = logging.getLogger(__name__)


def frame_of(trace: Trace) -> Frame:
    first = min((mission.requested for mission in trace.missions), default=0.0)
    last = max((mission.due for mission in trace.missions), default=0.0)
    return Frame(trace.dated, trace.date_order, first, last)


def finish(records: Records, trace: Trace) -> list[int]:
    """The sound rows, once the user has been told of the rest."""
    skipped = records.settle(trace.options.skip_bad_rows)
    for note in (*records.notes, *(f"skipped {line}" for line in skipped)):
        log.warning("%s: %s", records.table.path, note)
    return records.sound_rows()
