"""`auctioneer report`."""

import time
from pathlib import Path

import click

from auctioneer.analysis.report.output import deliver_run
from auctioneer.analysis.report.run_page import report_page
from auctioneer.analysis.results import live
from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.terminal import tell_assumptions
from auctioneer.cli.connection import EXISTING_FILE, json_option
from auctioneer.cli.state import opened, state_option
from auctioneer.inputs.period import parse_period
from auctioneer.server.store.period import read_period
from common.errors import FieldError, InputError
from common.files.site_file import load_site

STANDARD_OUTPUT = Path("-")


@click.command()
@state_option
@click.option("--site", "site_path", type=EXISTING_FILE, required=True, help="The site file.")
@click.option("--from", "first", metavar="DATE", help="A date or a date-time. [default: the first]")
@click.option("--to", "last", metavar="DATE", help="A date includes that day. [default: now]")
@click.option(
    "--out",
    type=click.Path(file_okay=False, allow_dash=True, path_type=Path),
    required=True,
    help="The folder for the schedule, the summary and the report; - prints the page alone.",
)
@json_option
def report(
    state: str, site_path: Path, first: str | None, last: str | None, out: Path, as_json: bool
) -> None:
    """Report what the live fleet did, even while the daemon runs."""
    if as_json and out == STANDARD_OUTPUT:
        raise InputError("--json and --out - would both print; give --out a folder")
    site = load_site(site_path)
    try:
        start, end = parse_period(first, last, site.timezone)
    except FieldError as error:
        raise InputError(f"--{error}") from error
    with opened(state) as database:
        period = read_period(database, start, end, live.KINDS, live.LASTING_KINDS)
    now = max(time.time(), period.latest)
    run = live.live_run(site, period.missions, period.notes, (start, end), now, period.learned)
    run.assumptions.extend(period.left_out)
    if out == STANDARD_OUTPUT:
        click.echo(report_page(run, summarise(run)).encode(), nl=False)
        return
    tell_assumptions(run.assumptions)
    deliver_run(run, out, as_json)
