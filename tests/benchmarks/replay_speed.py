"""The `replay` command on the day: once, tenfold, on batteries and beside another release."""

import csv
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from common.model.budget import DAY_S
from common.model.request import TIME_FIELDS
from tests.benchmarks.harness import DAY, RELEASE, day_site, table

# Copies of one mission that came at one moment would share a round, which real demand does not.
STAGGER_S = 37
BATTERY = """battery_wh = 480
reserve_wh = 48
charge_w = 600
power_w = { standby = 15, waiting = 25, empty = 90, loaded = 120 }
"""


class Timed(NamedTuple):
    cpu_s: float
    peak_mb: float
    summary: dict


def timed(folder, trace, site, *options, release=None):
    """`release` is a virtual environment that holds another version."""
    command = ["replay", trace, "--site", site, *options, "--out", folder, "--json"]
    # Isolated, so that the other version cannot import this tree, and both cache their bytecode.
    python = [Path(release, "bin", "python") if release else sys.executable, "-I"]
    process = subprocess.Popen([*python, "-m", "auctioneer", *command], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["done"] == summary["missions"]
    return Timed(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, summary)


def tenfold(path, apart_s):
    with DAY.open() as source, path.open("w") as target:
        rows = list(csv.DictReader(source))
        writer = csv.DictWriter(target, rows[0])
        writer.writeheader()
        for copy in range(10):
            for row in rows:
                times = {name: float(row[name]) + apart_s * copy for name in TIME_FIELDS}
                writer.writerow(row | times | {"id": f"{copy}-{row['id']}"})
    return path


def with_fleet(folder, size):
    path = folder / f"site-{size}.toml"
    path.write_text(day_site(size))
    return path


def with_batteries(path):
    text = DAY.with_name("site.toml").read_text().replace("[[robots]]\n", f"[[robots]]\n{BATTERY}")
    path.write_text(text.replace('{ name = "dock",', '{ name = "dock", charger = true,'))
    return path


def beside(release, folder):
    cases = {
        "The day": [with_fleet(folder, 20)],
        "With `--noise 0.1`": [with_fleet(folder, 20), "--noise", "0.1"],
        "With the first 14 robots": [with_fleet(folder, 14)],
    }
    rows = []
    for label, case in cases.items():
        runs = [timed(folder, DAY, *case, release=each) for each in (None, release)]
        costs = [run.summary["lateness_cost"] for run in runs]
        rows.append([label, _ratio(*(run.cpu_s for run in runs), 1), _ratio(*costs, 0)])
    return "\n\n" + table(["This version / `BENCH_RELEASE`", "CPU, s", "Lateness cost"], rows)


def _ratio(ours, theirs, digits):
    return f"{ours:,.{digits}f} / {theirs:,.{digits}f} = {ours / theirs:.2f}"


def section():
    site = DAY.with_name("site.toml")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        comparison = beside(RELEASE, folder) if RELEASE else ""
        batteries, plain = with_batteries(folder / "site.toml"), ("--policy", "plain")
        days, crowd = tenfold(folder / "days.csv", DAY_S), tenfold(folder / "crowd.csv", STAGGER_S)
        runs = {
            "The day, `plain`": timed(folder, DAY, site, *plain),
            "The day, `auction`": (day := timed(folder, DAY, site)),
            "Ten such days, `auction`": (ten := timed(folder, days, site)),
            f"200 robots, each mission ten times, {STAGGER_S} s apart": (
                large := timed(folder, crowd, with_fleet(folder, 200))
            ),
            "The day on batteries, `plain`": timed(folder, DAY, batteries, *plain),
            "The day on batteries, `auction`": timed(folder, DAY, batteries),
        }
    rows = [
        [label, f"{cpu_s:.1f}", f"{mb:.0f}", f"{summary['lateness_cost']:,.0f}", _lowest(summary)]
        for label, (cpu_s, mb, summary) in runs.items()
    ]
    more_missions = ten.summary["missions"] - day.summary["missions"]
    return (
        "## Replay speed\n\nThe whole `auctioneer replay` command, report included. The batteries "
        "hold 480 Wh with a reserve of 48 Wh, about four hours of work, and charge at 600 W at one "
        "dock.\n\n"
        + table(["Run", "CPU, s", "Peak memory, MB", "Lateness cost", "Lowest charge, Wh"], rows)
        + f"\nTen days take {ten.cpu_s / day.cpu_s:.1f} times as long as one, and ten times the "
        f"fleet and the demand {large.cpu_s / day.cpu_s:.1f} times. Memory grows by "
        f"{(ten.peak_mb - day.peak_mb) * 1000 / more_missions:.1f} kB for each mission."
        + comparison
    )


def _lowest(summary):
    charges = [robot["lowest_charge_wh"] for robot in summary["robots"].values()]
    return "" if None in charges else f"{min(charges):.1f}"


if __name__ == "__main__":
    print(section())
