"""How long a large map takes to import, load and check."""

import tempfile
import time
from pathlib import Path

import yaml

from auctioneer.inputs.maps.check import check_site
from auctioneer.inputs.maps.imported import Delays
from auctioneer.inputs.maps.importing import read_map
from auctioneer.inputs.maps.toml_text import map_toml
from common.files.site_file import load_site

FLOORS, ROWS, COLUMNS, ROBOTS = 10, 20, 25, 200
REPEATS = 3


def section():
    """A Markdown section for the benchmarks page."""
    with tempfile.TemporaryDirectory() as folder:
        graph, site_file = Path(folder, "graph.yaml"), Path(folder, "site.toml")
        graph.write_text(yaml.safe_dump(_tower(), default_flow_style=None))
        delays = Delays(door_s=5, lift_wait_s=30, lift_floor_s=5)
        import_s, text = _quickest(lambda: map_toml(read_map(graph, delays)))
        site_file.write_text(text + _fleet())
        load_s, site = _quickest(lambda: load_site(site_file))
        check_s, findings = _quickest(lambda: check_site(site))
    assert not findings, findings[:3]
    return (
        "## A large map\n\n"
        f"A synthetic tower of {len(site.map.index):,} places on {FLOORS} floors, with "
        f"{len(site.map.layout.links):,} links and {ROBOTS} robots. The best of {REPEATS} runs, "
        "without Python's start-up.\n\n"
        "| Step | Seconds |\n|---|---:|\n"
        f"| Import its Open-RMF graph | {import_s:.2f} |\n"
        f"| Load the site file | {load_s:.2f} |\n"
        f"| Check the loaded site | {check_s:.2f} |\n"
    )


def _quickest(step):
    times_s = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        result = step()
        times_s.append(time.perf_counter() - began)
    return min(times_s), result


def _tower():
    return {"levels": {f"L{floor}": _floor() for floor in range(FLOORS)}}


def _floor():
    size = ROWS * COLUMNS
    options = {0: {"lift": "west"}, size - 1: {"lift": "east"}, size // 2: {"is_charger": True}}
    vertices = [[n % COLUMNS * 3.0, n // COLUMNS * 3.0, options.get(n, {})] for n in range(size)]
    pairs = [(n, n + 1) for n in range(size) if (n + 1) % COLUMNS]
    pairs += [(n, n + COLUMNS) for n in range(size - COLUMNS)]
    lanes = [lane for a, b in pairs for lane in ([a, b, {}], [b, a, {}])]
    return {"vertices": vertices, "lanes": lanes}


def _fleet():
    return "".join(
        f'\n[[robots]]\nid = "r{n}"\nplace = "L{n % FLOORS}-{n}"\nbattery_wh = 900\n'
        "charge_w = 600\npower_w = { empty = 90 }\n"
        for n in range(ROBOTS)
    )


if __name__ == "__main__":
    print(section())
