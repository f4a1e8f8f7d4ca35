"""What the output files add to a replay, and how quick a large report is in Chromium."""

import argparse
import tempfile
import time
from pathlib import Path
from statistics import median

import pytest

from auctioneer.replay.fleet import replay
from auctioneer.results.output import write_run
from auctioneer.traces.missions import read_trace
from common.files.site_file import load_site
from tests.support.browser import chromium, visit
from tests.support.runs import long_run

SIZES = (3_000, 30_000)
# Milliseconds from each zoom to the frame that shows it, from the whole run inwards.
ZOOM = """async () => {
  const frame = () => new Promise((drawn) => requestAnimationFrame(drawn));
  const times = [];
  for (let step = 0; step < 10; step++) {
    await frame();
    const start = performance.now();
    timeline.zoom(1.5);
    await frame();
    await frame();
    times.push(performance.now() - start);
  }
  return times;
}"""


def cpu_seconds(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def share_of_a_replay(cases, out):
    site = load_site(cases / "hospital-20" / "site.toml")
    trace = read_trace(cases / "hospital-20" / "day-1.csv", site)
    replay_s, run = cpu_seconds(lambda: replay(site, trace.missions, dated=False, policy="plain"))
    write_s, _ = cpu_seconds(lambda: write_run(run, out))
    print("| Missions | Replay, `plain` (CPU s) | All output files (CPU s) | Added |")
    print("|---:|---:|---:|---:|")
    print(
        f"| {len(run.outcomes):,} | {replay_s:.1f} | {write_s:.2f} | {write_s / replay_s:.1%} |\n"
    )


def large_report(browser, missions, out):
    run = long_run(missions)
    write_s, _ = cpu_seconds(lambda: write_run(run, out))
    report = out / "report.html"
    with visit(browser, report.as_uri()) as page:
        open_ms = page.evaluate("new Promise(requestAnimationFrame).then(() => performance.now())")
        zoom_ms = page.evaluate(ZOOM)
    return (
        f"| {missions:,} | {write_s:.2f} | {report.stat().st_size / 1e6:.1f} "
        f"| {open_ms / 1000:.2f} | {median(zoom_ms):.0f} | {max(zoom_ms):.0f} |"
    )


def large_reports(out):
    with chromium() as browser:
        print(
            "| Missions (synthetic, 20 robots) | All output files (CPU s) | Report (MB) "
            "| Open (s) | Zoom, median (ms) | Zoom, worst (ms) |"
        )
        print("|---:|---:|---:|---:|---:|---:|")
        for missions in SIZES:
            print(large_report(browser, missions, out))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=Path, help="the folder of reference cases")
    cases = parser.parse_args().cases
    with tempfile.TemporaryDirectory() as folder:
        if cases:
            share_of_a_replay(cases, Path(folder))
        try:
            large_reports(Path(folder))
        except pytest.skip.Exception as absent:
            print(f"The page was not measured: {absent}")


if __name__ == "__main__":
    main()
