"""`auctioneer generate`."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click

from auctioneer.cli.trace_options import duration
from auctioneer.inputs.traces.synthetic import DAILY_PROFILE, Demand, Shape, generate_requests
from auctioneer.inputs.traces.writing import write_trace
from common.errors import InputError
from common.files.numbers import PLAIN
from common.files.site_file import load_site
from common.files.stamps import DAY_S, split_stamp
from common.files.tables.table import MAX_ROWS
from common.files.times import parse_time
from common.model.units import MAX_AMOUNT

Command = Callable[..., None]

MAX_DURATION_S = 3660 * DAY_S
# Missions in an hour for each robot, where the user names no number.
USUAL_RATE = 6


def _weight(text: str) -> float:
    if not PLAIN.fullmatch(text.strip()) or not 0 <= float(text) <= MAX_AMOUNT:
        raise click.BadParameter(f"{text!r} is no weight; write a number from 0")
    return float(text)


def _weights(_context: click.Context, _option: object, given: tuple[str, ...]) -> dict[str, float]:
    pairs = (text.rpartition("=") if "=" in text else (text, "", "1") for text in given)
    return {name: _weight(weight) for name, _, weight in pairs}


def _profile(_context: click.Context, _option: object, text: str | None) -> tuple[float, ...]:
    return tuple(map(_weight, text.split(","))) if text else ()


def _mix(flag: str, name: str) -> Callable[[Command], Command]:
    return click.option(
        flag,
        name,
        multiple=True,
        metavar="NAME[=WEIGHT]",
        callback=_weights,
        help=f"Draw only these {name}; repeat it for each.",
    )


@click.command()
@click.option("--site", "site_file", required=True, type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The CSV file to write. Default: standard output.",
)
@click.option(
    "--missions",
    type=click.IntRange(1, MAX_ROWS - 1),
    help=f"How many. Default: {USUAL_RATE} an hour for each robot.",
)
@click.option(
    "--duration", "duration_s", type=duration, help="As 90min, 8h or 7d. Default: 1h; daily: 1d."
)
@click.option("--shape", type=click.Choice(get_args(Shape)), help="Default: even.")
@click.option("--peaks", type=click.IntRange(1, 1000), help="How many peaks. Default: 2.")
@click.option(
    "--profile",
    callback=_profile,
    metavar="W,W,...",
    help="Weights for equal parts of the day from midnight, such as 24 hourly ones.",
)
@click.option("--start", default="0", help="Seconds, a clock time or a date-time. Default: 0.")
@click.option("--notice", "notice_s", type=duration, help="From request to preferred start.")
@_mix("--family", "families")
@_mix("--priority", "priorities")
@_mix("--origin", "origins")
@_mix("--destination", "destinations")
@click.option("--seed", default=0, show_default=True)
def generate(
    site_file: Path,
    out: Path | None,
    missions: int | None,
    duration_s: float | None,
    shape: Shape | None,
    peaks: int | None,
    profile: tuple[float, ...],
    start: str,
    seed: int,
    **details: Any,
) -> None:
    """Write synthetic demand for a site. The same seed gives the same trace."""
    site = load_site(site_file)
    shape = shape or ("daily" if profile else "peaks" if peaks else "even")
    if (profile and shape != "daily") or (peaks and shape != "peaks"):
        raise InputError("--profile goes with --shape daily, and --peaks with --shape peaks")
    if duration_s is None:
        duration_s = DAY_S if shape == "daily" else 3600
    if not 1 <= duration_s <= MAX_DURATION_S:
        raise InputError(f"--duration is {duration_s:g} s; it must be from 1 s to 10 years")
    usual = round(USUAL_RATE * max(1, len(site.robots)) * duration_s / 3600)
    demand = Demand(
        missions=missions or min(max(1, usual), MAX_ROWS - 1),
        duration_s=duration_s,
        shape=shape,
        start=parse_time(start, site.timezone),
        dated=not PLAIN.fullmatch(start.strip()) and split_stamp(start).day is not None,
        peaks=peaks or Demand.peaks,
        profile=profile or DAILY_PROFILE,
        **details,
    )
    requests = generate_requests(site, demand, seed)
    zone = site.timezone if demand.dated else None
    if out:
        out.parent.mkdir(parents=True, exist_ok=True)
        write_trace(out, requests, zone)
        click.echo(f"Wrote {len(requests):,} synthetic missions to {out}", err=True)
    else:
        text = io.StringIO()
        write_trace(text, requests, zone)
        # As bytes, so that the trace is UTF-8 whatever the terminal's encoding.
        click.echo(text.getvalue().encode(), nl=False)
