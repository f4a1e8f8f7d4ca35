"""A run's summary on standard output."""

import json
import sys
from collections import Counter
from collections.abc import Sequence
from io import TextIOWrapper

import click
from rich.console import Console
from rich.table import Table

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.results.measures import MEASURES
from auctioneer.analysis.results.run import Run
from auctioneer.wording import printable
from common.files.problems import counted

REASONS_SHOWN = 5
EXTRA_LABELS = {
    "optimal": "Proved optimal",
    "solve_s": "Seconds to solve",
    "bound": "Bound",
    "gap": "Gap",
}


def plain_console(*, stderr: bool = False) -> Console:
    """Names from files are never read as markup, and are escaped where the locale lacks them."""
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    return Console(markup=False, emoji=False, highlight=False, stderr=stderr)


def print_json(document: Summary) -> None:
    click.echo(json.dumps(document, indent=2, allow_nan=False))


def tell_assumptions(assumptions: Sequence[str], told: Sequence[str] = ()) -> Sequence[str]:
    """Most are told before a long wait, and the rest after it."""
    if lines := "".join(f"\n  - {printable(one)}" for one in assumptions if one not in told):
        click.echo(f"{'Also assumed' if told else 'Assumed'}:{lines}", err=True)
    return assumptions


def print_summary(run: Run, summary: Summary, as_json: bool) -> None:
    if as_json:
        print_json(summary)
        return
    console = plain_console()
    fleet = f"{counted(summary['missions'], 'mission')}, {counted(len(summary['robots']), 'robot')}"
    heading = f"{run.site.name or 'Site'}: {fleet}, {run.method}"
    console.print(printable(heading), style="bold", soft_wrap=True)
    console.print(_figures_table(run, summary))
    for line in [*unserved_lines(run), *_reserve_lines(run)]:
        console.print(printable(line), style="yellow", soft_wrap=True)


def _figures_table(run: Run, summary: Summary) -> Table:
    table = Table(box=None, show_header=False)
    table.add_column()
    table.add_column(justify="right", style="bold")
    for measure in MEASURES:
        table.add_row(measure.label, measure.of(summary))
    for key, value in run.extra_figures.items():
        if value is not None:
            table.add_row(EXTRA_LABELS.get(key, key), _extra_figure(value))
    return table


def _extra_figure(value: float | str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.3f}" if isinstance(value, float) else printable(str(value))


def unserved_lines(run: Run) -> list[str]:
    reasons = Counter((o.status, o.reason) for o in run.outcomes if o.status != "done")
    shown = reasons.most_common(REASONS_SHOWN)
    lines = [f"{n:,} {status}{f': {reason}' if reason else ''}" for (status, reason), n in shown]
    if others := reasons.total() - sum(n for _, n in shown):
        lines.append(f"{others:,} more not done, for other reasons")
    if run.site.objective.rejection_cost is not None and any(s == "rejected" for s, _ in reasons):
        lines.append("To serve late missions too, raise or remove rejection_cost under [objective]")
    return lines


def _reserve_lines(run: Run) -> list[str]:
    robots = run.site.robots
    low = [name for name, wh in run.lowest_charge_wh.items() if wh < robots[name].reserve_wh - 1e-3]
    return (
        [f"Below the reserve at some time: {', '.join(low)}; see `auctioneer check`"] if low else []
    )
