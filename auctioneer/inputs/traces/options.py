"""How to read an export: what a mapping file and the command line can say."""

from datetime import date, time
from pathlib import Path
from typing import Any, Literal

from msgspec import field

from common.errors import unknown_name
from common.files.numbers import SECONDS, WATT_HOURS, Units
from common.files.problems import Problems
from common.files.stamps import DateOrder
from common.files.tables.reading import FileFormat
from common.files.toml_file import convert, read_toml
from common.model.dates import DATE_FIELDS
from common.model.request import AMOUNT_FIELDS, TIME_FIELDS, MissionRequest
from common.model.units import Amount, Finite

TimeUnit = Literal["s", "ms", "min", "h", "unix", "unix_ms", "excel", "clock"]

ACTUAL_FIELDS = ("actual_start", "actual_end")
# What a log holds, and a request does not: a trip the other way, a job for several, who did it.
LOG_FIELDS = ("back", "carriers", "actual_robot")
# `date` is a column with the day on which the row's clock times fall.
TRACE_FIELDS = (*MissionRequest.__struct_fields__, *ACTUAL_FIELDS, "date", *LOG_FIELDS)
EVENT_COLUMNS = ("at", "event", "robot", "mission", "seconds")
ORDER_COLUMNS = ("link", "from", "to", "priority", *DATE_FIELDS, "clear", "action")
EVENT_FIELDS = (*EVENT_COLUMNS, "date", *ORDER_COLUMNS)
SCHEDULE_FIELDS = ("id", "robot", "start", "end", "status", "reason", "date")
MOMENT_FIELDS = (*TIME_FIELDS, *ACTUAL_FIELDS, "at", "start", "end")
SUMMED_FIELDS = (*AMOUNT_FIELDS, "seconds")
UNITS: dict[str, Units] = {
    "service_s": SECONDS,
    "drop_s": SECONDS,
    "seconds": SECONDS,
    "energy_wh": WATT_HOURS,
}
# One table of values, under this name, serves all three.
PLACE, PLACE_FIELDS = "place", ("origin", "destination", "stops")


class Mapping(FileFormat, frozen=True, kw_only=True):
    columns: dict[str, str | tuple[str, ...]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str | Finite] = field(default_factory=dict)
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    # By header: the values for which a row is left out.
    leave_out: dict[str, tuple[str, ...]] = field(default_factory=dict)
    date_order: DateOrder | None = None
    date: str | None = None
    day_starts: str | None = None
    time_unit: TimeUnit | None = None


class TraceOptions(Mapping, frozen=True, kw_only=True):
    """The trace's own mapping, and those of the files that go with it."""

    notice_s: Amount | None = None
    skip_bad_rows: bool = False
    events: Mapping = field(default_factory=Mapping)
    schedule: Mapping = field(default_factory=Mapping)


DEFAULT_OPTIONS = TraceOptions()


def load_mapping(path: Path) -> TraceOptions:
    return mapping_of(read_toml(path), path)


def mapping_of(keys: dict[str, Any], path: Path = Path("the mapping")) -> TraceOptions:
    options, problems = convert(_as_text(keys), TraceOptions, path), Problems(path)
    _check(options, "", TRACE_FIELDS, problems)
    _check(options.events, "events.", EVENT_FIELDS, problems)
    _check(options.schedule, "schedule.", SCHEDULE_FIELDS, problems)
    problems.raise_any()
    return options


def _as_text(raw: Any, key: str = "") -> Any:
    """Dates need no quotes, and neither do numbers that stand for a cell."""
    if key == "leave_out" and isinstance(raw, dict):
        lists = {header: one if isinstance(one, list) else [one] for header, one in raw.items()}
        return {header: list(map(str, values)) for header, values in lists.items()}
    if isinstance(raw, dict):
        return {name: _as_text(value, name) for name, value in raw.items()}
    return raw.isoformat() if isinstance(raw, date | time) else raw


def _check(mapping: Mapping, prefix: str, fields: tuple[str, ...], problems: Problems) -> None:
    allowed = {
        "columns": fields,
        "constants": fields,
        "values": (*fields, PLACE),
        "units": tuple(name for name in fields if name in UNITS),
    }
    for section, names in allowed.items():
        for name in getattr(mapping, section):
            if name not in names:
                hint = "; time_unit sets the unit of times" if name in MOMENT_FIELDS else ""
                problems.add(prefix + section, unknown_name("field", name, names) + hint)
    for name, unit in mapping.units.items():
        if name in UNITS and unit.lower() not in UNITS[name]:
            problems.add(f"{prefix}units.{name}", unknown_name("unit", unit, UNITS[name]))
