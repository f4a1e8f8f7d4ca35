"""Playing trials on workers, with progress on standard error."""

import time
from collections.abc import Sequence
from concurrent.futures import Executor, as_completed

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.results.terminal import plain_console
from auctioneer.analysis.studies.trials import Trial

# A log gets lines in place of the bar.
LINE_EVERY_S = 5.0


def play_all(workers: Executor, trials: Sequence[Trial], title: str) -> list[Summary]:
    console = plain_console(stderr=True)
    columns = TextColumn(title), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    next_line_at = time.monotonic() + LINE_EVERY_S
    with bar:
        task = bar.add_task(title, total=len(trials))
        futures = [workers.submit(Trial.play, trial) for trial in trials]
        for ended, future in enumerate(as_completed(futures), start=1):
            # A failure stops the study now, not once the other replays have ended.
            future.result()
            bar.advance(task)
            if not console.is_terminal and (
                ended == len(trials) or time.monotonic() > next_line_at
            ):
                next_line_at = time.monotonic() + LINE_EVERY_S
                console.print(f"{title}: {ended} of {len(trials)} replays", soft_wrap=True)
    return [future.result() for future in futures]
