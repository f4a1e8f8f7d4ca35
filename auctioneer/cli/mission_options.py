"""The options that describe a mission, and the API's fields that they become."""

import re
from math import isfinite
from typing import Any

import click

from auctioneer.cli.client.client import Client, Json
from auctioneer.cli.client.display import SiteClock
from auctioneer.cli.connection import with_options
from auctioneer.inputs.traces.missions import UNIX_TIMES_FROM
from common.errors import FieldError, InputError
from common.files.times import parse_time
from common.model.dates import DATE_FIELDS

UNITS_S = {"h": 3600, "m": 60, "s": 1}
FROM_NOW = re.compile(r"\+(?:\d{1,9}(?:\.\d+)?(?:h|min|m|s))+")
TIME_FORMS = "A TIME is 15:30 (the site's zone), +20m, +1h30m, now, a date-time or Unix seconds."

date_options = with_options(
    click.option("--earliest-start", metavar="TIME", help="It never starts before this."),
    click.option("--preferred-start", metavar="TIME", help="The wished start."),
    click.option("--latest-start", metavar="TIME", help="Starting after this costs more."),
    click.option("--due", metavar="TIME", help="The wished end."),
    click.option("--latest-end", metavar="TIME", help="Ending after this costs more."),
)
priority_option = click.option("--priority", metavar="NAME", help="One of the site's priorities.")
work_options = with_options(
    click.option("--origin", metavar="PLACE", help="Where it starts."),
    click.option("--destination", metavar="PLACE", help="Where it ends; by default, the origin."),
    click.option("--stop", "stops", metavar="PLACE", multiple=True, help="A stop; repeatable."),
    click.option("--family", metavar="NAME", help="One of the site's families."),
    priority_option,
    click.option("--capability", metavar="NAME", help="What the robot must be able to do."),
    click.option("--service-s", type=float, help="Seconds of work at the origin."),
    click.option("--drop-s", type=float, help="Seconds of work at the destination."),
    click.option("--load", type=float, help="The room that it takes on a robot."),
    click.option("--energy-wh", type=float, help="The energy that it takes."),
    click.option("--pin", "pinned_to", metavar="ROBOT", help="Only this robot may do it."),
)


def mission_fields(client: Client, options: dict[str, Any]) -> Json:
    """The options that were given, with their times as the API takes them."""
    fields = {name: value for name, value in options.items() if value not in (None, ())}
    if dates := [name for name in DATE_FIELDS if name in fields]:
        clock = SiteClock(client.site())
        fields |= {name: _time(name, fields[name], clock) for name in dates}
    for name, value in fields.items():
        if isinstance(value, float) and not isfinite(value):
            raise FieldError(name, f"{value} is not a number")
    return fields


def _time(field: str, text: str, clock: SiteClock) -> float:
    typed = text.strip().lower()
    if typed == "now":
        return clock.now
    if FROM_NOW.fullmatch(typed):
        parts = re.findall(r"([\d.]+)([hms])", typed)
        return clock.now + sum(float(number) * UNITS_S[unit] for number, unit in parts)
    if typed.startswith("+"):
        raise FieldError(field, f"cannot read {text!r}; write it as +90s, +20m or +1h30m")
    try:
        at = parse_time(text, clock.zone.key, now=clock.now)
    except InputError as error:
        lacks_plus = FROM_NOW.fullmatch(f"+{typed}")
        problem = f"for {text!r} from now, write +{typed}" if lacks_plus else str(error)
        raise FieldError(field, problem) from None
    if at < UNIX_TIMES_FROM:
        raise FieldError(field, f"{text!r} lies decades back; write it as 15:30 or +20m")
    return at
