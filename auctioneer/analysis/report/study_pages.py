"""The pages of `compare` and `size`."""

from pathlib import Path

from auctioneer.analysis.report.page import write_page
from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.results.measures import MEASURES
from auctioneer.analysis.studies import findings


def write_comparison(comparison: Summary, site_name: str, path: Path) -> None:
    runs = findings.compared(comparison)
    write_page(
        path,
        "compare.html",
        ["compare.js"],
        runs,
        site_name=site_name,
        runs=runs,
        measures=MEASURES,
        answer=findings.comparison_answer(comparison),
        assumptions=comparison["assumptions"],
        notes=findings.comparison_notes(comparison),
    )


def write_sizing(sizing: Summary, site_name: str, path: Path) -> None:
    write_page(
        path,
        "size.html",
        ["size.js"],
        sizing,
        site_name=site_name,
        sizing=sizing,
        findings=findings.sizing_findings(sizing),
        assumptions=sizing["assumptions"],
        hours_title=findings.hours_title(sizing),
        hour_headings=findings.HOUR_HEADINGS,
        hour_rows=[findings.hour_row(hour) for hour in sizing["hours"]],
        headings=findings.CURVE_HEADINGS,
        rows=[(point["robots"], findings.curve_row(point)) for point in sizing["curve"]],
    )
