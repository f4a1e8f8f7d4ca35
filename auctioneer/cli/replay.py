"""`auctioneer replay`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import get_args

import click
from click.core import ParameterSource

from auctioneer.analysis.replay.policies import POLICIES
from auctioneer.analysis.report.output import deliver_run
from auctioneer.analysis.results.terminal import plain_console, tell_assumptions
from auctioneer.analysis.studies.questions import trial_of
from auctioneer.cli.connection import credential_options, json_option
from auctioneer.cli.noise_option import noise_option
from auctioneer.cli.study_options import FILE
from auctioneer.cli.trace_options import load_listing_skipped, load_trace, trace_options
from auctioneer.inputs.assumptions import unused_actuals
from auctioneer.inputs.traces.events import FleetEvent, read_events
from auctioneer.inputs.traces.missions import Trace
from auctioneer.inputs.traces.options import TraceOptions
from common.errors import InputError
from common.files.site_file import read_site
from common.model.site import Criterion, Site
from common.tuning import rare_collections


@click.command()
@click.argument("trace_path", metavar="TRACE", type=FILE)
@click.option("--site", "site_path", type=FILE, help="The site file.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the schedule, the summary and the report.",
)
@click.option(
    "--events", "events_path", type=FILE, help="Changes to the fleet, and operators' orders."
)
@click.option(
    "--policy",
    type=click.Choice(list(POLICIES), case_sensitive=False),
    default="auction",
    show_default=True,
    help="How missions are handed out.",
)
@click.option(
    "--criterion",
    type=click.Choice(get_args(Criterion), case_sensitive=False),
    help="What the robots bid on. [default: the site's]",
)
@noise_option(0.0)
@click.option("--seed", type=int, default=0, show_default=True, help="Picks the noise.")
@click.option("--url", "urls", metavar="URL", multiple=True, help="Feed this daemon instead.")
@click.option("--speed", type=float, help="With --url: trace seconds per real second.")
@credential_options
@json_option
@trace_options
def replay(
    trace_path: Path,
    site_path: Path | None,
    out: Path | None,
    events_path: Path | None,
    policy: str,
    criterion: Criterion | None,
    noise: float,
    seed: int,
    urls: tuple[str, ...],
    speed: float | None,
    token_file: Path | None,
    ca: Path | None,
    as_json: bool,
    options: TraceOptions,
) -> None:
    """Run a trace through a simulated fleet, or feed a daemon."""

    def read(site: Site) -> tuple[Trace, Sequence[FleetEvent]]:
        trace = load_trace(trace_path, site, options)
        return trace, read_events(events_path, site, trace) if events_path else ()

    if urls:
        from auctioneer.cli.feed import feed_daemon

        _refuse(["out", "policy", "criterion", "noise", "seed"], "has no effect with --url")
        feed_daemon(read, urls, speed=speed, token_file=token_file, ca=ca, as_json=as_json)
        return
    _refuse(["speed"], "needs --url; a replay on its own runs as fast as it can")
    if site_path is None:
        raise InputError("give --site and --out to simulate a fleet, or --url to feed a daemon")
    if out is None:
        raise InputError("give --out, a folder for the schedule and the report")
    with rare_collections():
        site = read_site(site_path).with_criterion(criterion)
        trace = load_listing_skipped(trace_path, site, options)
        events = read_events(events_path, site, trace) if events_path else ()
        trial = trial_of(site, trace, policy, noise, seed, events, unused_actuals(trace))
        told = tell_assumptions(trial.assumptions)
        out.mkdir(parents=True, exist_ok=True)
        with _progress_bar(len(trace.missions)) as progress:
            run = trial.run(progress)
        tell_assumptions(run.assumptions, told)
        deliver_run(run, out, as_json)


@contextmanager
def _progress_bar(missions: int) -> Iterator[Callable[[int], None] | None]:
    console = plain_console(stderr=True)
    if not console.is_terminal:
        yield None
        return
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, refresh_per_second=2) as bar:
        task = bar.add_task("Replaying", total=missions)
        yield lambda ended: bar.update(task, completed=ended)


def _refuse(names: list[str], problem: str) -> None:
    context = click.get_current_context()
    for name in names:
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            raise InputError(f"--{name} {problem}")
