"""A calibration on standard output."""

from rich.table import Table

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.results.terminal import plain_console
from auctioneer.wording import NO_VALUE, count, printable
from common.files.problems import counted


def print_calibration(calibration: Summary) -> None:
    console, table = plain_console(), Table("Key", "Of", box=None)
    for heading in ("Before", "After", "Standard error", "Times"):
        table.add_column(heading, justify="right")
    for row in calibration["settings"]:
        digits = 1 if row["key"].endswith("_s") else 3
        values = (row[key] for key in ("before", "after", "standard_error"))
        cells = (NO_VALUE if value is None else f"{value:,.{digits}f}" for value in values)
        table.add_row(row["key"], printable(row["of"]), *cells, count(row["observations"] or None))
    console.print(table, "")
    if not all(row["observations"] for row in calibration["settings"]):
        console.print("A value with no times is one that the log cannot tell.")
    before, after = calibration["before"], calibration["after"]
    if before is None:
        return
    tested = f"{counted(calibration['missions_tested'], 'mission')} ({calibration['tested_on']})"
    console.print(
        f"On {tested} that were not fitted, the mean error of a mission's duration goes from "
        f"{before['mean_error_s']:,.1f} s to {after['mean_error_s']:,.1f} s, and its bias from "
        f"{before['bias_s']:+,.1f} s to {after['bias_s']:+,.1f} s.",
        style="bold",
        soft_wrap=True,
    )
    if after["mean_error_s"] > before["mean_error_s"]:
        console.print("That is no better: keep the site as it was.", style="yellow")
