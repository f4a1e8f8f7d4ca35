"""The continuous penalty beside the step reward."""

from statistics import fmean

from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.results.figures import summarise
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
    return summarise(replay(site.with_criterion(criterion), missions, dated=False))


def section():
    rows, lower = [], {"mean_start_delay_s": 0, "max_start_delay_s": 0}
    for name, traces in HOURS.items():
        means = {}
        for criterion in ("continuous", "step"):
            summaries = on_all_cores(played, [(trace, criterion) for trace in traces])
            means[criterion] = {key: fmean(each[key] for each in summaries) for key in MEASURES}
            rows.append(
                [f"`{name}`, {criterion}", *(f"{m:,.1f}" for m in means[criterion].values())]
            )
        for key in lower:
            lower[key] += means["continuous"][key] < means["step"][key]
    return (
        "## Criteria\n\nThe policy `auction` under each criterion; each figure is the mean over "
        "ten traces. A start delay is start - ps and an end delay is end - dd, so negative is "
        f"early.\n\n{table(['Demand and criterion', *MEASURES.values()], rows)}\n"
        f"Of the {len(HOURS)} kinds of demand, the "
        f"continuous criterion has the lower mean start delay in {lower['mean_start_delay_s']}, "
        f"and the lower greatest delay in {lower['max_start_delay_s']}."
    )


if __name__ == "__main__":
    print(section())
