"""The public functions at the top of `auctioneer`, for notebooks and scripts."""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from auctioneer.analysis.results.figures import Summary, summarise
from auctioneer.analysis.studies.progress import player
from auctioneer.analysis.studies.questions import sizing_of, trial_of
from auctioneer.analysis.studies.rows import mission_rows
from auctioneer.inputs.assumptions import unused_actuals
from auctioneer.inputs.traces.events import read_events
from auctioneer.inputs.traces.missions import Trace, read_trace
from auctioneer.inputs.traces.options import DEFAULT_OPTIONS, TraceOptions, load_mapping, mapping_of
from common.errors import InputError
from common.files.site_file import read_site
from common.model.site import Site

__all__ = ["InputError", "Rows", "load_site", "load_trace", "replay", "size"]

File = str | PathLike[str]


class Rows(list[dict[str, Any]]):
    """A list of flat dicts, for `pandas.DataFrame(rows)`. `summary` is the command's JSON."""

    def __init__(self, rows: Iterable[dict[str, Any]], summary: Summary) -> None:
        super().__init__(rows)
        self.summary = summary


def load_site(path: File) -> Site:
    """Read a site file. Raises InputError, as the other functions do, on bad input."""
    return read_site(Path(path))


def load_trace(
    path: File, site: Site, mapping: File | dict[str, Any] | TraceOptions = DEFAULT_OPTIONS
) -> Trace:
    """Read a log for that site. `mapping` is a mapping file, or a dict with the keys of one."""
    if not isinstance(mapping, TraceOptions):
        mapping = mapping_of(mapping) if isinstance(mapping, dict) else load_mapping(Path(mapping))
    return read_trace(Path(path), site, mapping)


def replay(
    site: Site,
    trace: Trace,
    *,
    events: File | None = None,
    policy: str = "auction",
    noise: float = 0.0,
    seed: int = 0,
    progress: Callable[[int], None] | None = None,
) -> Rows:
    """Run the trace through the site's fleet, and return a row for each mission.

    `progress` is told how many missions have ended.
    """
    happenings = read_events(Path(events), site, trace) if events else ()
    trial = trial_of(site, trace, policy, noise, seed, happenings, unused_actuals(trace))
    run = trial.run(progress)
    return Rows(mission_rows(run), summarise(run))


def size(
    site: Site,
    trace: Trace,
    *,
    on_time: float = 0.95,
    priorities: Sequence[str] = (),
    families: Sequence[str] = (),
    tolerance_s: float = 0.0,
    robot: str | None = None,
    max_robots: int | None = None,
    policy: str = "auction",
    noise: float = 0.1,
    runs: int = 5,
    seed: int = 0,
    full_curve: bool = False,
    jobs: int | None = 1,
    cluster: str | None = None,
) -> Rows:
    """Find the smallest fleet that meets a service level, and return a row for each fleet tried.

    The answer is `summary["robots"]`. With other `jobs` than 1 (None is one for each core), a
    script must make the call under `if __name__ == "__main__":`.
    """
    study = sizing_of(
        trace,
        trial_of(site, trace, policy, noise, seed, (), unused_actuals(trace)),
        share=on_time,
        priorities=priorities,
        families=families,
        tolerance_s=tolerance_s,
        robot=robot,
        max_robots=max_robots,
        runs=runs,
        full_curve=full_curve,
    )
    with player(jobs, cluster) as play:
        sizing = study.answer(play)
    flat = ({k: v for k, v in point.items() if k != "noisy"} for point in sizing["curve"])
    return Rows(flat, sizing)
