import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import convert

from auctioneer.traces.options import DEFAULT_OPTIONS, TraceOptions
from common.files.text import read_text
from common.files.times import parse_time
from common.model.mission import Mission
from common.model.request import TIME_FIELDS, MissionRequest, resolve
from common.model.site import Site


class Actual(NamedTuple):
    start: float | None
    end: float | None


@dataclass(frozen=True)
class Trace:
    missions: list[Mission]
    requests: list[MissionRequest]
    dated: bool
    actuals: dict[str, Actual] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def clean_rows(path: Path) -> list[dict[str, Any]]:
    return [{k: v for k, v in r.items() if v} for r in csv.DictReader(read_text(path).splitlines())]


def read_trace(path: Path, site: Site, options: TraceOptions = DEFAULT_OPTIONS) -> Trace:
    rows = clean_rows(path)
    dated = any(":" in row.get("requested", "") for row in rows)
    for row in rows:
        row |= {k: parse_time(row[k], site.timezone) for k in TIME_FIELDS if k in row}
    requests = convert(rows, list[MissionRequest], strict=False)
    return Trace([resolve(request, site, 0.0) for request in requests], requests, dated)
