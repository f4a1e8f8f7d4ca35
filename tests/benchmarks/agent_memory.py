"""The memory of a real agent process that bids with a long plan."""

import random
import tempfile
from pathlib import Path

import psutil

from common.model.layout import Layout, Link, Place
from common.model.robot import Robot
from common.model.site import Site
from common.model.site_map import SiteMap
from tests.support.bare_auctioneer import BareAuctioneer

# Places along each side of the grid, and missions in the plan.
CASES = ((6, 0), (6, 20), (6, 200), (71, 20), (71, 200))


def section():
    rows = "".join(_row(side, missions) for side, missions in CASES)
    return (
        "## An agent's memory\n\n"
        "One `robot-agent` with the simulated driver, on a synthetic grid. It runs one mission, "
        "then wins a burst of others. Its own memory leaves out what it shares with other "
        "processes.\n\n"
        "| Places | Missions planned | Peak resident, MB | Its own, MB | CPU to join, s |\n"
        f"|---:|---:|---:|---:|---:|\n{rows}"
    )


def _row(side, count):
    site, chance = _grid(side), random.Random(0)
    names = list(site.map.index)
    with tempfile.TemporaryDirectory() as folder, BareAuctioneer(site, Path(folder)) as auctioneer:
        agent = psutil.Process(auctioneer.join("r1").pid)
        joining_s = sum(agent.cpu_times()[:2])
        first = auctioneer.submit("first", names[0], names[1], service_s=1e5)
        auctioneer.until(lambda: first.status == "running")
        for number in range(count):
            auctioneer.submit(f"m{number}", *chance.sample(names, 2), service_s=60)
        auctioneer.until(lambda: len(auctioneer.status("r1").plan) > count, timeout_s=120)
        own_mb, peak_mb = agent.memory_full_info().uss / 1e6, _peak_mb(agent.pid)
    return f"| {len(names):,} | {count} | {peak_mb:.0f} | {own_mb:.0f} | {joining_s:.2f} |\n"


def _peak_mb(pid):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024 / 1e6


def _grid(side):
    cells = [(x, y) for x in range(side) for y in range(side)]
    places = tuple(Place(f"{x}-{y}", 10.0 * x, 10.0 * y) for x, y in cells)
    links = [Link(f"{x}-{y}", f"{x - 1}-{y}") for x, y in cells if x]
    links += [Link(f"{x}-{y}", f"{x}-{y - 1}") for x, y in cells if y]
    robot = Robot(id="r1", place=places[0].name, speed_loaded=0.8)
    return Site(map=SiteMap(Layout(places, tuple(links))), robots={"r1": robot})


if __name__ == "__main__":
    print(section())
