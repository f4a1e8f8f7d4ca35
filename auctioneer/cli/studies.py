"""`auctioneer compare` and `auctioneer size`."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import get_args

import click

import auctioneer
from auctioneer.analysis.replay.policies import POLICIES
from auctioneer.analysis.report.output import write_json
from auctioneer.analysis.report.study_pages import write_comparison, write_sizing
from auctioneer.analysis.results.terminal import print_json, tell_assumptions
from auctioneer.analysis.studies.comparison import compare_variants, joint_assumptions
from auctioneer.analysis.studies.progress import player
from auctioneer.analysis.studies.questions import MAX_NOISY_RUNS, MAX_ROBOTS, SHORT_TRACE, trial_of
from auctioneer.analysis.studies.terminal import print_comparison, print_sizing
from auctioneer.cli.noise_option import noise_option
from auctioneer.cli.study_options import FILE, Share, check_workers, study_options
from auctioneer.cli.trace_options import duration, load_listing_skipped, trace_options
from auctioneer.inputs.assumptions import assumptions
from auctioneer.inputs.traces.events import read_events
from auctioneer.inputs.traces.options import TraceOptions
from common.model.site import Criterion

POLICY = click.Choice(list(POLICIES), case_sensitive=False)


@click.command()
@click.argument("trace_path", metavar="TRACE", type=FILE)
@click.option("--site", "site_paths", type=FILE, multiple=True, required=True, help="A site file.")
@click.option("--policy", "policies", type=POLICY, multiple=True, help="A policy to compare.")
@click.option(
    "--criterion",
    "criteria",
    type=click.Choice(get_args(Criterion), case_sensitive=False),
    multiple=True,
    help="A criterion to compare. [default: the site's]",
)
@click.option("--events", "events_path", type=FILE, help="Events, for every replay.")
@noise_option(0.0)
@study_options
@trace_options
def compare(
    trace_path: Path,
    site_paths: tuple[Path, ...],
    policies: tuple[str, ...],
    criteria: tuple[Criterion, ...],
    events_path: Path | None,
    noise: float,
    seed: int,
    jobs: int | None,
    cluster: str | None,
    out: Path | None,
    as_json: bool,
    options: TraceOptions,
) -> None:
    """Replay a trace under several policies, criteria or sites.

    Repeat --policy, --criterion or --site; every combination is replayed. With none repeated and
    no policy named, it compares auction, plain, nearest and soonest. A trace with actual_start or
    actual_end adds a column for what really happened.
    """
    check_workers(jobs, cluster)
    sites, actuals = {}, []
    for name, path in _named(site_paths).items():
        site = auctioneer.load_site(path)
        trace = load_listing_skipped(trace_path, site, options)
        events = read_events(events_path, site, trace) if events_path else ()
        sites[name] = trial_of(site, trace, "auction", noise, seed, events)
        actuals.append(trace.actuals)
    told = tell_assumptions(joint_assumptions({name: t.assumptions for name, t in sites.items()}))
    criteria = tuple(dict.fromkeys(criteria))
    alone = len(sites) == 1 and len(criteria) < 2
    policies = tuple(dict.fromkeys(policies)) or (_usual_policies() if alone else ("auction",))
    _prepare(out)
    with player(jobs, cluster) as play:
        comparison = compare_variants(sites, criteria or [None], policies, actuals[0], play)
    tell_assumptions(comparison["assumptions"], told)
    if out:
        write_json(out / "compare.json", comparison)
        title = " and ".join(dict.fromkeys(t.site.name for t in sites.values() if t.site.name))
        write_comparison(comparison, title, out / "compare.html")
    (print_json if as_json else print_comparison)(comparison)


@click.command()
@click.argument("trace_path", metavar="TRACE", type=FILE)
@click.option("--site", "site_path", type=FILE, required=True, help="The site file.")
@click.option(
    "--on-time",
    "share",
    type=Share(),
    default="95",
    show_default=True,
    help="The share of missions that must end by their due date.",
)
@click.option("--priority", "priorities", multiple=True, help="Count only this priority.")
@click.option("--family", "families", multiple=True, help="Count only this family.")
@click.option(
    "--tolerance",
    "tolerance_s",
    type=duration,
    default="0",
    help="A mission that ends at most this late still counts: seconds, or the likes of 5min.",
)
@click.option("--robot", metavar="ID", help="Keep the site's fleet, and add copies of this robot.")
@click.option(
    "--max-robots",
    type=click.IntRange(1, MAX_ROBOTS),
    help="The largest fleet to try. [default: five times a guess from the workload, at least 20]",
)
@click.option("--policy", type=POLICY, default="auction", show_default=True)
@noise_option(0.1)
@click.option(
    "--runs",
    type=click.IntRange(0, MAX_NOISY_RUNS),
    default=5,
    show_default=True,
    help="Noisy replays of each fleet.",
)
@click.option(
    "--full-curve",
    is_flag=True,
    help=f"Make every replay of each fleet tried, as for up to {SHORT_TRACE} missions.",
)
@study_options
@trace_options
def size(
    trace_path: Path,
    site_path: Path,
    share: float,
    priorities: tuple[str, ...],
    families: tuple[str, ...],
    tolerance_s: float,
    robot: str | None,
    max_robots: int | None,
    policy: str,
    noise: float,
    runs: int,
    full_curve: bool,
    seed: int,
    jobs: int | None,
    cluster: str | None,
    out: Path | None,
    as_json: bool,
    options: TraceOptions,
) -> None:
    """Find the smallest fleet that meets a service level.

    Fleets are made of the site's robots, then of copies of those that the demand needs most.
    """
    check_workers(jobs, cluster)
    site = auctioneer.load_site(site_path)
    trace = load_listing_skipped(trace_path, site, options)
    told = tell_assumptions(assumptions(site, trace))
    _prepare(out)
    sizing = auctioneer.size(
        site,
        trace,
        on_time=share,
        priorities=priorities,
        families=families,
        tolerance_s=tolerance_s,
        robot=robot,
        max_robots=max_robots,
        policy=policy,
        noise=noise,
        runs=runs,
        seed=seed,
        full_curve=full_curve,
        jobs=jobs,
        cluster=cluster,
    ).summary
    tell_assumptions(sizing["assumptions"], told)
    if out:
        write_json(out / "size.json", sizing)
        write_sizing(sizing, site.name, out / "size.html")
    (print_json if as_json else print_sizing)(sizing)


def _named(paths: Sequence[Path]) -> dict[str, Path]:
    """By file name, or by the whole path where names clash."""
    by_stem = {path.stem: path for path in paths}
    return by_stem if len(by_stem) == len(set(paths)) else {str(path): path for path in paths}


def _prepare(out: Path | None) -> None:
    """A folder that cannot be made should stop the command before the replays, not after."""
    if out:
        out.mkdir(parents=True, exist_ok=True)


def _usual_policies() -> tuple[str, ...]:
    if find_spec("numba"):
        return "auction", "plain", "nearest", "soonest"
    click.echo("The policy `soonest` is left out, as it needs the extra `solver`.", err=True)
    return "auction", "plain", "nearest"
