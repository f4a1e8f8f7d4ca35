"""The continuous penalty beside the step reward."""

import dataclasses
from statistics import fmean

from msgspec.structs import replace

from auctioneer.replay.fleet import replay
from auctioneer.results.figures import summarise
from tests.benchmarks.harness import HOURS, on_all_cores, table
from tests.support.cases import load

MEASURES = {
    "done_in_first_hour": "Done within the hour",
    "mean_start_delay_s": "Mean start delay, s",
    "min_start_delay_s": "Least, s",
    "max_start_delay_s": "Greatest, s",
    "mean_end_delay_s": "Mean end delay, s",
}


def played(trace, criterion):
    site, missions = load(trace)
    site = dataclasses.replace(site, objective=replace(site.objective, criterion=criterion))
    return summarise(replay(site, missions, dated=False))


def section():
    rows = []
    for name, traces in HOURS.items():
        for criterion in ("continuous", "step"):
            summaries = on_all_cores(played, [(trace, criterion) for trace in traces])
            means = (fmean(summary[key] for summary in summaries) for key in MEASURES)
            rows.append([f"`{name}`, {criterion}", *(f"{mean:,.1f}" for mean in means)])
    return (
        "## Criteria\n\nThe policy `auction` under each criterion; each figure is the mean over "
        "ten traces. A start delay is start - ps and an end delay is end - dd, so negative is "
        "early.\n\n" + table(["Demand and criterion", *MEASURES.values()], rows)
    )


if __name__ == "__main__":
    print(section())
