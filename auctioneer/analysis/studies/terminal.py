"""A study's answer on standard output."""

from rich.table import Table

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.results.measures import MEASURES
from auctioneer.analysis.results.terminal import plain_console
from auctioneer.analysis.studies import findings
from auctioneer.wording import printable

# A column is never squeezed or cut: the variants that do not fit go in a further table.
LABEL_WIDTH = 20
FIGURE_WIDTH = 14


def print_comparison(comparison: Summary) -> None:
    console = plain_console()
    runs = findings.compared(comparison)
    if not console.is_terminal:
        console.width = LABEL_WIDTH + 2 * FIGURE_WIDTH * len(runs)
    abreast = max((console.width - LABEL_WIDTH) // FIGURE_WIDTH, 1)
    for first in range(0, len(runs), abreast):
        if first:
            console.print()
        console.print(_comparison_table(runs[first : first + abreast]))
    if answer := findings.comparison_answer(comparison):
        console.print(printable(answer), style="bold", soft_wrap=True)
    for note in findings.comparison_notes(comparison):
        console.print(printable(note), style="yellow", soft_wrap=True)


def _comparison_table(runs: list[Summary]) -> Table:
    table = Table(box=None)
    table.add_column(no_wrap=True)
    for run in runs:
        table.add_column(printable(run["name"]), justify="right", overflow="fold")
    for measure in MEASURES:
        table.add_row(measure.label, *(measure.of(run) for run in runs))
    return table


def _figures_table(headings: tuple[str, ...]) -> Table:
    table = Table(box=None)
    for heading in headings:
        table.add_column(heading, justify="right", overflow="fold")
    return table


def print_sizing(sizing: Summary) -> None:
    console = plain_console()
    if len(sizing["hours"]) > 1:
        hours = _figures_table(findings.HOUR_HEADINGS)
        for hour in sizing["hours"]:
            hours.add_row(*findings.hour_row(hour))
        console.print(findings.hours_title(sizing), hours, "")
    table = _figures_table(findings.CURVE_HEADINGS)
    for point in sizing["curve"]:
        chosen = point["robots"] in (sizing["robots"], sizing["robots_under_noise"])
        table.add_row(*findings.curve_row(point), style="bold green" if chosen else None)
    console.print(table, "")
    for position, finding in enumerate(findings.sizing_findings(sizing)):
        console.print(printable(finding), style=None if position else "bold", soft_wrap=True)
