"""What re-auction on delay, and a margin for setting off, gain when robots run late."""

import dataclasses

from msgspec.structs import replace

from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.results.figures import summarise
from tests.benchmarks.harness import HOURS, on_all_cores, table
from tests.support.cases import load

SEEDS = 3
SETTINGS = {
    "No re-auction on delay": {"reauction_on_delay": False},
    "The default": {},
    "With `set_off_margin_s = 30`": {"set_off_margin_s": 30.0},
}


def lateness(trace, changes, noise, seed):
    site, missions = load(trace)
    site = dataclasses.replace(site, auction=replace(site.auction, **changes))
    return summarise(replay(site, missions, dated=False, noise=noise, seed=seed))["lateness_cost"]


def section():
    traces, rows = [trace for group in HOURS.values() for trace in group], []
    for noise in (0.1, 0.3):
        runs = (
            [(trace, changes, noise, seed) for trace in traces for seed in range(SEEDS)]
            for changes in SETTINGS.values()
        )
        costs = [sum(on_all_cores(lateness, each)) / SEEDS for each in runs]
        rows.append([noise, *(f"{cost:,.0f} ({cost / costs[0] - 1:+.1%})" for cost in costs)])
    return (
        "## Delays\n\nLateness cost of `auction`, summed over the 40 one-hour traces; the mean of "
        f"{SEEDS} seeds. Robots always re-order their plans, and trade after requests.\n\n"
        + table(["`--noise`", *SETTINGS], rows)
    )


if __name__ == "__main__":
    print(section())
