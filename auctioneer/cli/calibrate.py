"""`auctioneer calibrate`."""

from contextlib import closing
from pathlib import Path

import click

import auctioneer
from auctioneer.analysis.calibration.calibrate import calibrate_site
from auctioneer.analysis.calibration.terminal import print_calibration
from auctioneer.analysis.results.terminal import print_json, tell_assumptions
from auctioneer.cli.connection import json_option
from auctioneer.cli.study_options import FILE
from auctioneer.cli.trace_options import load_listing_skipped, trace_options
from auctioneer.inputs.traces.missions import Actual, Trace
from auctioneer.inputs.traces.options import TraceOptions
from common.errors import InputError
from common.model.site import Site


@click.command()
@click.argument("log", type=FILE, required=False)
@click.option("--state", metavar="DIR|URL", help="In place of a log: a daemon's own history.")
@click.option("--site", "site_path", type=FILE, required=True, help="The site file.")
@click.option("--out", type=FILE, required=True, help="The site file to write.")
@json_option
@trace_options
def calibrate(
    log: Path | None,
    state: str | None,
    site_path: Path,
    out: Path,
    as_json: bool,
    options: TraceOptions,
) -> None:
    """Fit speeds, service times and delays to what really happened.

    The log needs actual_start and actual_end. One day in three is kept back to test the fit on.
    """
    if (log is None) == (state is None):
        raise InputError("give a log with actual times, or --state for a daemon's history")
    site = auctioneer.load_site(site_path)
    trace = load_listing_skipped(log, site, options) if log else _history(state or "", site)
    if out.exists() and any(path and out.samefile(path) for path in (site_path, log)):
        raise InputError(f"--out {out} is one of the inputs; name another file")
    calibration = calibrate_site(site, site_path, trace, out)
    calibration["assumptions"][:0] = [*trace.notes, *site.notes]
    tell_assumptions(calibration["assumptions"])
    (print_json if as_json else print_calibration)(calibration)
    click.echo(f"The fitted site is {out}", err=True)


def _history(state: str, site: Site) -> Trace:
    from auctioneer.server.store.database import open_database
    from auctioneer.server.store.done_missions import done_missions
    from auctioneer.server.store.protocol import StoreError

    try:
        with closing(open_database(state, create=False)) as database:
            done, left_out = done_missions(database)
    except StoreError as error:
        raise InputError(f"the history cannot be read: {error}") from error
    records = [record for record in done if site.map.index.keys() >= set(record.mission.route)]
    gone = len(done) - len(records)
    if gone:
        left_out.append(f"left out {gone:,} missions at places that the site no longer has")
    return Trace(
        missions=[record.mission for record in records],
        requests=[record.request for record in records],
        dated=True,
        actuals={record.id: Actual(record.start, record.end) for record in records},
        actual_robots={record.id: record.robot or "" for record in records},
        notes=left_out,
    )
