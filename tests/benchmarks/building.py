"""What queues for lifts cost, and what several loads on a robot gain."""

import re
import subprocess
import sys
import tempfile
from math import ceil
from pathlib import Path

from auctioneer.analysis.replay.fleet import replay
from auctioneer.analysis.results.figures import summarise
from tests.benchmarks.harness import DAY, HOURS, on_all_cores, outside, table
from tests.support.cases import CASES, load

GENERATED = 10
ROBOTS_PER_LIFT_PLACE = 10
LIFT = re.compile(r'(from = "hall-\d(\w)", to = "hall-\d\2", .*) }')


def with_lifts(site):
    room = ceil(site.count("[[robots]]") / ROBOTS_PER_LIFT_PLACE)
    shared = f"\n[map.shared]\nlift-b = {room}\nlift-d = {room}\n"
    return LIFT.sub(r'\1, name = "lift-\2" }', site) + shared


def with_drawers(site):
    site = re.sub(r"\[families\.(medication|specimen)\]\n", r"\g<0>load = 1\n", site)
    return site.replace("[[robots]]\n", "[[robots]]\ncapacity = 3\n")


SITES = {
    "Neither": lambda site: site,
    "Lifts": with_lifts,
    "Drawers": with_drawers,
    "Both": lambda site: with_lifts(with_drawers(site)),
}


def lateness(trace, variant="Neither"):
    site_file = trace.with_name("site.toml")
    with tempfile.TemporaryDirectory() as name:
        if variant != "Neither":
            text, site_file = site_file.read_text(), Path(name, "site.toml")
            site_file.write_text(SITES[variant](text))
        summary = summarise(replay(*load(trace, site_file), dated=False))
    assert summary["done"] == summary["missions"], (trace, variant)
    return summary["lateness_cost"]


def generated(folder):
    site = folder / "site.toml"
    site.write_text((CASES / "hospital-8/site.toml").read_text())
    for seed in range(GENERATED):
        trace = folder / f"{seed}.csv"
        command = [
            "generate",
            "--site",
            site,
            "--missions",
            "90",
            "--seed",
            str(seed),
            "--out",
            trace,
        ]
        subprocess.run(
            [sys.executable, "-m", "auctioneer", *command], check=True, stdout=sys.stderr
        )
        yield trace


def section():
    with tempfile.TemporaryDirectory() as name:
        groups = {
            "The day": [DAY],
            "The 40 one-hour traces": [trace for group in HOURS.values() for trace in group],
            f"{GENERATED} hours from `generate --missions 90`, 8 robots": list(
                generated(Path(name))
            ),
        }
        runs = [(trace, site) for traces in groups.values() for trace in traces for site in SITES]
        if pallets := outside("factory-pallets/trace.csv"):
            runs.insert(0, (pallets, "Neither"))
        cost = dict(zip(runs, on_all_cores(lateness, runs), strict=True))
    rows = [
        [label, *(f"{sum(cost[trace, site] for trace in traces):,.0f}" for site in SITES)]
        for label, traces in groups.items()
    ]
    return (
        "## Lifts and loads\n\nLateness cost of `auction`, summed. With lifts, each of the two "
        "holds one robot, or two in the day. With drawers, a robot holds three medications or "
        "specimens.\n\n"
        + table(["Demand", *SITES], rows)
        + (f"\nThe factory in pallets costs {cost[pallets, 'Neither']:,.0f}." if pallets else "")
    )


if __name__ == "__main__":
    print(section())
