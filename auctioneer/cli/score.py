"""`auctioneer score`."""

from pathlib import Path

import click

from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.run import Outcome
from auctioneer.analysis.results.scoring import score_schedule
from auctioneer.analysis.results.terminal import print_summary, tell_assumptions
from auctioneer.cli.trace_options import load_trace, trace_options
from auctioneer.inputs.traces.missions import Trace
from auctioneer.inputs.traces.options import TraceOptions
from auctioneer.inputs.traces.schedules import read_schedule
from auctioneer.wording import printable
from common.errors import InputError
from common.files.problems import counted
from common.files.site_file import load_site
from common.files.times import parse_time
from common.model.site import Site

FAULTS_SHOWN = 20
FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("schedule", type=FILE)
@click.option("--missions", "missions_path", type=FILE, required=True, help="The trace.")
@click.option("--site", "site_path", type=FILE, required=True, help="The site file.")
@click.option(
    "--now",
    metavar="T",
    help="The time at which the energy budget is taken. [default: the earliest request]",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@trace_options
def score(
    schedule: Path,
    missions_path: Path,
    site_path: Path,
    now: str | None,
    as_json: bool,
    options: TraceOptions,
) -> None:
    """Price a schedule with the columns id, robot, start and end.

    A schedule that no fleet could keep is priced as written, and its faults are listed.
    """
    site = load_site(site_path)
    trace = load_trace(missions_path, site, options)
    budget_at = None if now is None else _parse_now(now, site, trace)
    outcomes = _outcomes(schedule, site, trace)
    run, faults = score_schedule(site, outcomes, dated=trace.dated, now=budget_at)
    tell_assumptions(run.assumptions, trace.notes)
    print_summary(run, {**summarise(run), "feasible": not faults, "faults": faults}, as_json)
    if faults:
        heading = f"{schedule} breaks the model, with {counted(len(faults), 'fault')}:"
        more = ["... (--json lists them all)"] if len(faults) > FAULTS_SHOWN else []
        lines = map(printable, [heading, *faults[:FAULTS_SHOWN], *more])
        click.secho("\n  ".join(lines), err=True, fg="red")


def _parse_now(text: str, site: Site, trace: Trace) -> float:
    try:
        at = parse_time(text, site.timezone)
    except InputError as error:
        raise InputError(f"--now: {error}") from error
    if _is_number(text) or trace.dated:
        return at
    raise InputError(f"--now: {text!r} is a date, but the trace is in seconds; give seconds")


def _is_number(text: str) -> bool:
    try:
        float(text.replace(",", "."))
    except ValueError:
        return False
    return True


def _outcomes(schedule: Path, site: Site, trace: Trace) -> list[Outcome]:
    rows = {row.id: row for row in read_schedule(schedule, site, trace)}
    return [
        Outcome(mission, row.status, row.robot, row.start, row.end, row.reason)
        if (row := rows.get(mission.id))
        else Outcome(mission, "waiting", reason="not in the schedule")
        for mission in trace.missions
    ]
