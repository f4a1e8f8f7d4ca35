"""What the output files add to a replay, and how quick a large report is in Chromium."""

import tempfile
import time
from pathlib import Path
from statistics import median

import pytest

from auctioneer.analysis.report.output import write_run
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
    print("## Reports\n\nWriting a run's files, and opening its report in headless Chromium.\n")
    with tempfile.TemporaryDirectory() as folder:
        try:
            large_reports(Path(folder))
        except pytest.skip.Exception as absent:
            print(f"The page was not measured: {absent}")


if __name__ == "__main__":
    main()
