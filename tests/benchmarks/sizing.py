"""`size` on the day with its defaults, beside the search that cuts no replay short."""

import json
import subprocess
import sys
import time

from tests.benchmarks.harness import DAY, table


def sized(*options):
    command = ["size", DAY, "--site", DAY.with_name("site.toml"), "--on-time", "95", *options]
    began = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-m", "auctioneer", *command, "--json"])
    answer = json.loads(output)
    return [answer["robots"], answer["robots_under_noise"], f"{time.perf_counter() - began:.0f}"]


def section():
    rows = [["The default", *sized()], ["`--full-curve`", *sized("--full-curve")]]
    return "## Sizing\n\n`auctioneer size --on-time 95` on the day, on both cores.\n\n" + table(
        ["Search", "Robots", "Under noise", "Seconds"], rows
    )


if __name__ == "__main__":
    print(section())
