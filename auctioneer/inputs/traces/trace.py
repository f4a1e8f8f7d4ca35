"""A trace, once it is read."""

from dataclasses import dataclass, field
from typing import NamedTuple

from auctioneer.inputs.traces.options import DEFAULT_OPTIONS, TraceOptions
from common.files.stamps import DateOrder
from common.model.mission import Mission
from common.model.request import MissionRequest


class Actual(NamedTuple):
    start: float | None
    end: float | None


@dataclass(frozen=True)
class Trace:
    # Both in the order of the file.
    missions: list[Mission]
    requests: list[MissionRequest]
    # Whether times are Unix times, from date-times; else seconds from the trace's zero.
    dated: bool
    # What the log says really happened, by mission id.
    actuals: dict[str, Actual] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    date_order: DateOrder | None = None
    options: TraceOptions = DEFAULT_OPTIONS
    # The missions whose ids, and those whose request times, the file does not give.
    unnamed: frozenset[str] = frozenset()
    unannounced: frozenset[str] = frozenset()
    # The missions whose request times are the notice before one of their dates.
    noticed: frozenset[str] = frozenset()
    # By the id of a job that takes several carriers: the missions of its second, third and so on.
    crews: dict[str, list[str]] = field(default_factory=dict)
    # Who really did each mission, as far as the log tells.
    actual_robots: dict[str, str] = field(default_factory=dict)
