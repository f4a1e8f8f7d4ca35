"""The options of every command that reads a trace."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, get_args

import click
from msgspec.structs import replace

from auctioneer.analysis.results.terminal import tell_assumptions
from auctioneer.inputs.traces.missions import Trace, read_trace
from auctioneer.inputs.traces.options import (
    EVENT_FIELDS,
    SCHEDULE_FIELDS,
    TRACE_FIELDS,
    TimeUnit,
    TraceOptions,
    load_mapping,
)
from common.errors import InputError
from common.files.names import Names
from common.files.numbers import SECONDS, DecimalMark, NumberReader
from common.files.problems import counted
from common.files.stamps import DateOrder
from common.model.site import Site
from common.model.units import MAX_AMOUNT

COLUMN_FIELDS = (
    *TRACE_FIELDS,
    *(f"events.{field}" for field in EVENT_FIELDS),
    *(f"schedule.{field}" for field in SCHEDULE_FIELDS),
)


def duration(written: str) -> float:
    # Here m can only be minutes, and d days.
    units = {**SECONDS, "m": 60.0, "d": 86400.0}
    with suppress(InputError):
        seconds = NumberReader((), ",", "point", "").quantity(written.strip(), units)
        if 0 <= seconds <= MAX_AMOUNT:
            return seconds
    raise click.BadParameter(f"{written!r}; write seconds, or the likes of 30min, 2h or 7d")


def _choice(kind: object) -> click.Choice[str]:
    return click.Choice(get_args(kind), case_sensitive=False)


# Each of these replaces the mapping file's key of the same name.
SETTINGS: dict[str, tuple[str, dict[str, Any]]] = {
    "notice_s": (
        "--notice",
        {"type": duration, "help": "With no request time: how long before its date, as 30min."},
    ),
    "date_order": ("--date-order", {"type": _choice(DateOrder), "help": "How to read 03/04/26."}),
    "date": ("--date", {"metavar": "YYYY-MM-DD", "help": "The first day of clock times."}),
    "day_starts": (
        "--day-starts",
        {"metavar": "HH:MM", "help": "Earlier clock times are on the next day."},
    ),
    "time_unit": ("--time-unit", {"type": _choice(TimeUnit), "help": "Of times that are numbers."}),
    "decimal": ("--decimal", {"type": _choice(DecimalMark), "help": "The decimal mark."}),
    "encoding": ("--encoding", {"metavar": "NAME", "help": "The code page, such as cp1250."}),
    "sheet": ("--sheet", {"metavar": "NAME", "help": "The sheet of a workbook."}),
    "skip_bad_rows": (
        "--skip-bad-rows",
        {"is_flag": True, "default": None, "help": "Go on without bad rows, and list them."},
    ),
}


def trace_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options, and hand them to the command as one argument, `options`."""

    @wraps(command)
    def with_options(
        *args: Any,
        mapping: Path | None,
        column: tuple[str, ...],
        leave_out: tuple[str, ...],
        **rest: Any,
    ) -> None:
        given = {name: value for name in SETTINGS if (value := rest.pop(name)) is not None}
        options = replace(load_mapping(mapping) if mapping else TraceOptions(), **given)
        command(*args, options=_leaving_out(_with_columns(options, column), leave_out), **rest)

    decorators = [
        click.option(
            "--column",
            multiple=True,
            metavar="FIELD=HEADER",
            help="The file's own name for a field. A+B is a sum, or a date and a time.",
        ),
        click.option(
            "--leave-out",
            multiple=True,
            metavar="HEADER=VALUE",
            help="Leave out the rows that have this value in that column.",
        ),
        click.option(
            "--mapping",
            type=click.Path(exists=True, dir_okay=False, path_type=Path),
            help="A TOML file of columns, values, units and constants.",
        ),
        *(click.option(flag, name, **details) for name, (flag, details) in SETTINGS.items()),
    ]
    decorated: Callable[..., None] = with_options
    for decorator in reversed(decorators):
        decorated = decorator(decorated)
    return decorated


def load_trace(path: Path, site: Site, options: TraceOptions) -> Trace:
    """Read it, and tell the user what was assumed or skipped."""
    trace = load_listing_skipped(path, site, options)
    tell_assumptions(trace.notes)
    return trace


def load_listing_skipped(path: Path, site: Site, options: TraceOptions) -> Trace:
    """For commands that tell the trace's assumptions among all the others."""
    trace = read_trace(path, site, options)
    if trace.skipped:
        lines = "".join(f"\n  {line}" for line in trace.skipped)
        click.echo(f"{path}: skipped {counted(len(trace.skipped), 'bad row')}{lines}", err=True)
    return trace


def _leaving_out(options: TraceOptions, assignments: tuple[str, ...]) -> TraceOptions:
    unwanted = dict(options.leave_out)
    for assignment in assignments:
        header, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--leave-out {assignment!r}: write HEADER=VALUE, as in State=void")
        unwanted[header] = (*unwanted.get(header, ()), value)
    return replace(options, leave_out=unwanted)


def _with_columns(options: TraceOptions, assignments: tuple[str, ...]) -> TraceOptions:
    mappings = {"": options, "events": options.events, "schedule": options.schedule}
    columns = {section: dict(mapping.columns) for section, mapping in mappings.items()}
    for assignment in assignments:
        name, equals, header = assignment.partition("=")
        try:
            if not equals:
                raise InputError("write FIELD=HEADER, as in origin=From")
            section, _, field = Names("field", COLUMN_FIELDS).find(name).rpartition(".")
        except InputError as error:
            raise InputError(f"--column {assignment!r}: {error}") from error
        columns[section][field] = header
    return replace(
        options,
        columns=columns[""],
        events=replace(options.events, columns=columns["events"]),
        schedule=replace(options.schedule, columns=columns["schedule"]),
    )
