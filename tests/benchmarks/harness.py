"""What the benchmarks share."""

import os
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from pathlib import Path

from tests.support.cases import CASES

HOURS = {
    f"hospital-{robots}/{shape}": [
        CASES / f"hospital-{robots}/{shape}-{n}.csv" for n in range(1, 11)
    ]
    for robots in (4, 8)
    for shape in ("even", "peak")
}
DAY = CASES / "hospital-20/day-1.csv"
# A virtual environment that holds another version, to measure beside this one.
RELEASE = os.environ.get("BENCH_RELEASE") and Path(os.environ["BENCH_RELEASE"]).resolve()


def outside(name):
    """A file or folder of the data that `make bench CASES=...` names, or None."""
    folder = os.environ.get("BENCH_CASES")
    places = [Path(folder, name), Path(folder, "public", name)] if folder else []
    return next((place for place in places if place.exists()), None)


def day_site(size):
    """The text of the day's site, with its first robots, or with its fleet over and over."""
    head, *robots = DAY.with_name("site.toml").read_text().split("[[robots]]\n")
    kinds = (robot.partition("\n")[2] for robot in cycle(robots))
    return head + "".join(f'[[robots]]\nid = "{name}"\n{next(kinds)}' for name in robot_ids(size))


def robot_ids(size):
    return [f"r{number:02}" for number in range(1, size + 1)]


def on_all_cores(function, items):
    with ProcessPoolExecutor() as pool:
        return list(pool.map(function, *zip(*items, strict=True)))


def table(headings, rows):
    rule = ["---", *["---:"] * (len(headings) - 1)]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (headings, rule, *rows))
