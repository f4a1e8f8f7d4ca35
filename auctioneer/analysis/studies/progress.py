"""Playing trials on workers, with progress on standard error."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from functools import partial

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.results.terminal import plain_console
from auctioneer.analysis.studies.trials import Player, Trial
from auctioneer.analysis.studies.workers import cluster_workers, local_workers
from common.errors import InputError

# A log gets lines in place of the bar.
LINE_EVERY_S = 5.0


@contextmanager
def player(jobs: int | None, cluster: str | None) -> Iterator[Player]:
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs is {jobs}; it must be 1 or more")
    if cluster is None and jobs == 1:
        yield partial(play_all, None)
        return
    with local_workers(jobs) if cluster is None else cluster_workers(cluster) as workers:
        yield partial(play_all, workers)


def play_all(workers: Executor | None, trials: Sequence[Trial], title: str) -> list[Summary]:
    """With no workers, in this process."""
    console = plain_console(stderr=True)
    columns = TextColumn(title), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    hidden = not console.is_terminal
    bar = Progress(*columns, console=console, transient=True, disable=hidden, refresh_per_second=2)
    next_line_at = time.monotonic() + LINE_EVERY_S
    results = {}
    with _told_if_interrupted(console, title), bar:
        task = bar.add_task(title, total=len(trials))
        for position, result in _as_they_end(workers, trials):
            results[position] = result
            bar.advance(task)
            if hidden and (len(results) == len(trials) or time.monotonic() > next_line_at):
                next_line_at = time.monotonic() + LINE_EVERY_S
                console.print(f"{title}: {len(results)} of {len(trials)} replays", soft_wrap=True)
    return [results[position] for position in range(len(trials))]


@contextmanager
def _told_if_interrupted(console: Console, title: str) -> Iterator[None]:
    """The bar vanishes, and its title may hold the answer so far."""
    try:
        yield
    except KeyboardInterrupt:
        console.print(f"{title}: interrupted", soft_wrap=True)
        raise


def _as_they_end(
    workers: Executor | None, trials: Sequence[Trial]
) -> Iterator[tuple[int, Summary]]:
    if workers is None:
        return enumerate(map(Trial.play, trials))
    futures = {workers.submit(Trial.play, trial): position for position, trial in enumerate(trials)}
    # A failure stops the study now, not once the other replays have ended.
    return ((futures[future], future.result()) for future in as_completed(futures))
