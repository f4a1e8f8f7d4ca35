"""`auctioneer plan`."""

from functools import partial
from pathlib import Path
from typing import get_args

import click

from auctioneer.analysis.planning.batch import METHODS, plan_batch
from auctioneer.analysis.report.output import deliver_run
from auctioneer.analysis.results import blind_spots
from auctioneer.analysis.results.terminal import plain_console, tell_assumptions
from auctioneer.cli.connection import json_option
from auctioneer.cli.study_options import FILE, FiniteRange
from auctioneer.cli.trace_options import load_trace, trace_options
from auctioneer.inputs.traces.options import TraceOptions
from common.errors import InputError
from common.files.site_file import load_site
from common.model.site import Criterion


@click.command()
@click.argument("missions", type=FILE)
@click.option("--site", "site_path", type=FILE, required=True, help="The site file.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    help="The folder for the schedule, the summary and the report.",
)
@click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    default="auction",
    show_default=True,
    help="All but `auction` need the extra `solver`.",
)
@click.option(
    "--time-limit",
    type=FiniteRange(0, min_open=True),
    default=60.0,
    show_default=True,
    metavar="SECONDS",
    help="The best plan so far is returned by then.",
)
@click.option(
    "--criterion",
    type=click.Choice(get_args(Criterion), case_sensitive=False),
    help="What is optimised. [default: the site's]",
)
@click.option("--export", type=FILE, help="With `mip`: write the program to this .lp or .mps file.")
@json_option
@trace_options
def plan(
    missions: Path,
    site_path: Path,
    out: Path,
    method: str,
    time_limit: float,
    criterion: Criterion | None,
    export: Path | None,
    as_json: bool,
    options: TraceOptions,
) -> None:
    """Schedule a batch of missions that are all known at once."""
    if export and (method != "mip" or export.suffix not in (".lp", ".mps")):
        raise InputError("--export needs --method mip, and a file that ends in .lp or .mps")
    site = load_site(site_path).with_criterion(criterion)
    trace = load_trace(missions, site, options)
    out.mkdir(parents=True, exist_ok=True)
    console = plain_console(stderr=True)
    with console.status(f"Planning, for {time_limit:g} s at most"):
        run = plan_batch(
            site,
            trace.missions,
            dated=trace.dated,
            method=method,
            time_limit_s=time_limit,
            export=export,
            warn=partial(console.print, soft_wrap=True),
        )
    run.assumptions.extend([*trace.notes, *site.notes, *blind_spots.of_plan(site, trace.missions)])
    tell_assumptions(run.assumptions, trace.notes)
    deliver_run(run, out, as_json)
