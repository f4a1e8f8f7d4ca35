"""report.html: one replay, plan or period of a live fleet."""

import heapq
from pathlib import Path

from auctioneer.analysis.report.chart_data import chart_data
from auctioneer.analysis.report.page import render_page
from auctioneer.analysis.results.causes import Causes
from auctioneer.analysis.results.figures import Summary, served, time_span
from auctioneer.analysis.results.groups import by_family, by_priority, tally
from auctioneer.analysis.results.run import Run
from auctioneer.analysis.results.timeline import lanes
from auctioneer.analysis.results.ways import way_uses
from auctioneer.core.slow_spots import slow_spots
from auctioneer.wording import amount, moment

MISSIONS_LISTED = 20
# The least cost that does not print as 0.00.
LEAST_COST = 0.005


def write_report(run: Run, summary: Summary, path: Path) -> None:
    path.write_text(report_page(run, summary), encoding="utf-8", newline="\n")


def report_page(run: Run, summary: Summary) -> str:
    spans = lanes(run)
    causes = Causes(run, spans)
    late = (done for done in served(run.outcomes) if done.cost >= LEAST_COST or not done.on_time)
    worst = heapq.nlargest(
        MISSIONS_LISTED, late, key=lambda done: (done.cost, done.end - done.mission.due)
    )
    not_done = [outcome for outcome in run.outcomes if outcome.status not in ("done", "cancelled")]
    data = chart_data(run, summary, spans)
    zone = data["zone"]
    return render_page(
        "run.html",
        ["lanes.js", "timeline.js", "run.js"],
        data,
        site_name=run.site.name,
        summary=summary,
        kind="Fleet" if run.period else "Plan" if "optimal" in summary else "Replay",
        assumptions=run.assumptions,
        zone=zone,
        span=time_span(run),
        moment=lambda at: moment(at, zone),
        cost_parts=[
            f"{part} {amount(cost)}"
            for part in ("lateness", "energy", "rejection")
            if (cost := summary[f"{part}_cost"])
        ],
        total=tally("", run.outcomes),
        families=by_family(run),
        priorities=by_priority(run),
        ways=way_uses(run, *time_span(run)),
        slower=slow_spots(run.learned),
        has_energy=bool(data["energy"]),
        worst=[(done, causes.of(done)) for done in worst],
        not_done=heapq.nsmallest(
            MISSIONS_LISTED, not_done, key=lambda o: (-o.mission.weight, o.mission.due)
        ),
    )
