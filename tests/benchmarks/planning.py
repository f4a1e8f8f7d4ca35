"""The batch methods beside one another, the known optima and OR-Tools."""

import json
import subprocess
import sys

from auctioneer.analysis.planning.batch import plan_batch
from auctioneer.analysis.planning.proposal import fleet_at
from auctioneer.analysis.results.figures import summarise
from common.model.schedule import evaluate
from common.model.stops import in_turn
from tests.benchmarks.harness import outside, table
from tests.support.cases import CASES, load

SEARCH_S, MIP_S = 10, 60
METAHEURISTICS = ("TABU_SEARCH", "GUIDED_LOCAL_SEARCH")
KNOWN = json.loads((CASES / "batch-reference.json").read_text())
LARGE = ("batch-8x90", "batch-20x300")


def planned(trace, method, seconds, first=None):
    site, missions = load(trace)
    run = plan_batch(site, missions[:first], dated=False, method=method, time_limit_s=seconds)
    return summarise(run)


def by_or_tools(trace):
    """The better of two runs, priced by our own evaluator; None if neither found a plan."""
    (site, missions), costs = load(trace), []
    for strategy in METAHEURISTICS:
        command = [sys.executable, "-m", "tests.benchmarks.routing_peer", trace, str(SEARCH_S)]
        if routes := json.loads(subprocess.check_output([*command, strategy])):
            plans = zip(fleet_at(site, 0.0, dated=False), routes, strict=True)
            costs.append(
                sum(
                    evaluate(*robot, in_turn(missions[n] for n in route)).cost
                    for robot, route in plans
                )
            )
    return min(costs, default=None)


def _cost(cost, best):
    if cost is None:
        return "no plan"
    return f"{cost:,.1f}" + (f" ({round(cost / best - 1, 3) + 0.0:+.1%})" if best else "")


def _solve_time(summary):
    return f"{summary['solve_s']:.1f} s" + (
        "" if summary["optimal"] else f", gap {summary['gap']:.0%}"
    )


def small():
    rows, trace = [], CASES / "batch-3x10/missions.csv"
    for method in ("exact", "search"):
        planned(trace, method, SEARCH_S, first=3)
    cases = [(f"The first {n} of `batch-3x10`", trace, n) for n in (6, 8)]
    cases += [(f"`{c}`", CASES / c / "missions.csv", None) for c in KNOWN]
    for label, trace, first in cases:
        exact, mip = planned(trace, "exact", SEARCH_S, first), planned(trace, "mip", MIP_S, first)
        assert exact["optimal"]
        best = exact["total_cost"]
        others = (planned(trace, m, SEARCH_S, first)["total_cost"] for m in ("auction", "search"))
        costs = [_cost(cost, best) for cost in (*others, mip["total_cost"])]
        rows.append([label, f"{best:,.2f}", *costs, _solve_time(exact), _solve_time(mip)])
    return table(
        [
            "Robots x missions",
            "Optimum",
            "`auction`",
            "`search`",
            "`mip`",
            "`exact` takes",
            "`mip` takes",
        ],
        rows,
    )


def _contest(trace):
    ours = [planned(trace, method, SEARCH_S)["total_cost"] for method in ("auction", "search")]
    return [*ours, by_or_tools(trace)]


def large():
    results = {}
    for case in LARGE:
        costs = _contest(CASES / case / "missions.csv")
        results[f"`{case}`"] = min(cost for cost in costs if cost is not None), costs
    if optima_file := outside("wtsds-optima.json"):
        optima = json.loads(optima_file.read_text())
        contests = [_contest(optima_file.with_name(case) / "missions.csv") for case in optima]
        sums = [None if None in costs else sum(costs) for costs in zip(*contests, strict=True)]
        results[f"{len(optima)} `wtsds` instances, summed; proved optima"] = (
            sum(optima.values()),
            sums,
        )
    rows = [
        [label, f"{best:,.1f}", *(_cost(c, best) for c in costs)]
        for label, (best, costs) in results.items()
    ]
    return table(["Batch", "Best", "`auction`", "`search`", "OR-Tools"], rows)


def section():
    return (
        f"## Planning\n\nTotal cost, on one core with the kernels compiled. `mip` has {MIP_S} s "
        f"and starts from a short search's plan, so its time is that of the proof. The others have "
        f"{SEARCH_S} s.\n\n{small()}\n"
        "OR-Tools' routing solver has the same time, all four dates as soft bounds, and each "
        "robot's speeds and capabilities. It is tuned on `batch-8x90`, and the better of tabu and "
        "guided local search counts.\n\n"
        f"{large()}"
    )


if __name__ == "__main__":
    print(section())
