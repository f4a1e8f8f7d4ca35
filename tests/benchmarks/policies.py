"""Every policy on every trace."""

from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.results.figures import summarise
from tests.benchmarks.harness import DAY, HOURS, on_all_cores, outside, table
from tests.support.cases import load

POLICIES = ("nearest", "soonest", "plain", "auction", "central")


def played(trace, policy, site="site.toml"):
    summary = summarise(replay(*load(trace, site), dated=False, policy=policy))
    assert summary["done"] == summary["missions"], (trace, policy)
    return summary


def section():
    groups, factory = HOURS | {"hospital-20/day": [DAY]}, outside("factory/trace.csv")
    groups |= {"public/factory/trace": [factory]} if factory else {}
    runs = [
        (trace, policy) for traces in groups.values() for trace in traces for policy in POLICIES
    ]
    cost = {
        run: s["lateness_cost"] for run, s in zip(runs, on_all_cores(played, runs), strict=True)
    }

    def row(label, names):
        sums = [sum(cost[t, p] for name in names for t in groups[name]) for p in POLICIES]
        return [label, *(f"{each:,.0f}" for each in sums)]

    rows = [row(f"`{name}`, 10 traces", [name]) for name in HOURS]
    rows += [row("**The 40 one-hour traces**", HOURS), row("**The day**", ["hospital-20/day"])]
    note = "The factory trace was not given."
    if factory:
        rows.append(row("**Factory**", ["public/factory/trace"]))
        waits = [played(factory, p, "site-44.toml")["mean_wait_s"] for p in ("plain", "auction")]
        note = (
            f"With 44 vehicles in place of 24, the factory's mean wait is {waits[0]:,.0f} s under "
            f"`plain` and {waits[1]:,.0f} s under `auction`."
        )
    headings = ["Demand", *(f"`{p}`" for p in POLICIES)]
    return (
        "## Policies\n\nLateness cost, summed; lower is better. Every run does every mission. "
        "A small change can move one trace's cost by a fifth, so read sums.\n\n"
        f"{table(headings, rows)}\n{note}"
    )


if __name__ == "__main__":
    print(section())
