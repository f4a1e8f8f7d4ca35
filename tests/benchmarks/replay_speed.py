"""The `replay` command on the day: once, ten times over, and on batteries."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common.model.request import TIME_FIELDS
from tests.benchmarks.harness import DAY, table

BATTERY = """battery_wh = 480
reserve_wh = 48
charge_w = 600
power_w = { standby = 15, waiting = 25, empty = 90, loaded = 120 }
"""


def timed(folder, trace, site, policy):
    command = ["replay", trace, "--site", site, "--policy", policy, "--out", folder, "--json"]
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "auctioneer", *command], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds, summary = (
        time.perf_counter() - began,
        json.loads((folder / "summary.json").read_text()),
    )
    assert status == 0
    assert summary["done"] == summary["missions"]
    return seconds, usage.ru_maxrss / 1000, summary


def ten_days(path):
    with DAY.open() as source, path.open("w") as target:
        rows = list(csv.DictReader(source))
        writer = csv.DictWriter(target, rows[0])
        writer.writeheader()
        for day in range(10):
            for row in rows:
                times = {name: float(row[name]) + 86400 * day for name in TIME_FIELDS}
                writer.writerow(row | times | {"id": f"{day}-{row['id']}"})
    return path


def with_batteries(path):
    text = DAY.with_name("site.toml").read_text().replace("[[robots]]\n", f"[[robots]]\n{BATTERY}")
    path.write_text(text.replace('{ name = "dock",', '{ name = "dock", charger = true,'))
    return path


def section():
    site = DAY.with_name("site.toml")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        batteries = with_batteries(folder / "site.toml")
        runs = {
            "The day, `plain`": timed(folder, DAY, site, "plain"),
            "The day, `auction`": (day := timed(folder, DAY, site, "auction")),
            "Ten such days, `auction`": (
                ten := timed(folder, ten_days(folder / "ten.csv"), site, "auction")
            ),
            "The day on batteries, `plain`": timed(folder, DAY, batteries, "plain"),
            "The day on batteries, `auction`": timed(folder, DAY, batteries, "auction"),
        }
    rows = [
        [
            label,
            f"{seconds:.1f}",
            f"{peak_mb:.0f}",
            f"{summary['lateness_cost']:,.0f}",
            _lowest(summary),
        ]
        for label, (seconds, peak_mb, summary) in runs.items()
    ]
    growth_kb = (ten[1] - day[1]) * 1000 / (ten[2]["missions"] - day[2]["missions"])
    return (
        "## Replay speed\n\nThe whole `auctioneer replay` command, report included. The batteries "
        "hold 480 Wh with a reserve of 48 Wh, about four hours of work, and charge at 600 W at one "
        "dock.\n\n"
        + table(["Run", "Seconds", "Peak memory, MB", "Lateness cost", "Lowest charge, Wh"], rows)
        + f"\nTen days take {ten[0] / day[0]:.1f} times as long as one. Memory grows by "
        f"{growth_kb:.1f} kB for each mission: its row of the trace, its outcome and its part of "
        "the report."
    )


def _lowest(summary):
    charges = [robot["lowest_charge_wh"] for robot in summary["robots"].values()]
    return "" if None in charges else f"{min(charges):.1f}"


if __name__ == "__main__":
    print(section())
