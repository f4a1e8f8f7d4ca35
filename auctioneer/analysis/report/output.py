"""The files that a replay or a plan leaves behind."""

import json
from pathlib import Path

from auctioneer.analysis.report.run_page import write_report
from auctioneer.analysis.results.figures import Summary, summarise
from auctioneer.analysis.results.run import Run
from auctioneer.analysis.results.terminal import plain_console, print_summary
from auctioneer.inputs.traces.writing import format_time, write_csv

SCHEDULE_COLUMNS = ("id", "status", "robot", "start", "end", "reason")


def deliver_run(run: Run, out: Path, as_json: bool) -> None:
    """Write the files, and print the summary and where the report is."""
    print_summary(run, write_run(run, out), as_json)
    if not as_json:
        plain_console(stderr=True).print(f"The report is {out / 'report.html'}", soft_wrap=True)


def write_run(run: Run, out: Path) -> Summary:
    zone = run.site.timezone if run.dated else None

    def times(*moments: float | None) -> list[str]:
        return ["" if at is None else format_time(at, zone) for at in moments]

    summary = summarise(run)
    out.mkdir(parents=True, exist_ok=True)
    write_csv(
        out / "schedule.csv",
        SCHEDULE_COLUMNS,
        (
            [mission.id, status, robot or "", *times(start, end), reason]
            for mission, status, robot, start, end, reason in run.outcomes
        ),
    )
    write_csv(
        out / "moves.csv",
        ("robot", "from", "to", "start", "end"),
        ([m.robot, m.origin, m.destination, *times(m.start, m.end)] for m in run.moves),
    )
    write_csv(
        out / "charges.csv",
        ("robot", "place", "start", "end"),
        ([stay.robot, stay.place, *times(stay.start, stay.end)] for stay in run.charges),
    )
    write_csv(
        out / "passages.csv",
        ("robot", "way", "from", "to", "asked", "start", "end"),
        (
            [p.robot, p.way, p.origin, p.destination, *times(p.asked, p.start, p.end)]
            for p in run.passages
        ),
    )
    write_json(out / "summary.json", summary)
    write_report(run, summary, out / "report.html")
    return summary


def write_json(path: Path, document: Summary) -> None:
    text = json.dumps(document, indent=2, allow_nan=False)
    path.write_text(f"{text}\n", encoding="utf-8", newline="\n")
