import subprocess

import psutil

from tests.support.fleet import Process, until
from tests.support.ward import auctioneer, json_of


def test_the_demo_runs_every_mission_and_leaves_no_process(tmp_path):
    options = ["--speed", 300, "--keep-running"]
    demo = Process(tmp_path, "auctioneer", "demo", *options, stdout=subprocess.PIPE, text=True)
    with demo:
        try:
            lines = []
            for line in demo.stdout:
                lines.append(line)
                if "Ctrl-C" in line:
                    break
            children = psutil.Process(demo.pid).children()
        finally:
            demo.terminate()
        assert demo.wait() == 0, demo.output
    shown = "".join(lines)
    for words in (
        "Dashboard: http://127.0.0.1:",
        "is awarded to",
        "r02 leaves",
        "in its queue",
        "32 of 32 missions",
    ):
        assert words in shown
    assert len(children) >= 6
    until(lambda: not any(child.is_running() for child in children))


def test_init_writes_a_site_that_checks_and_replays_and_overwrites_nothing(tmp_path):
    assert auctioneer("init", tmp_path).exit_code == 0
    site, trace, events = (tmp_path / name for name in ("site.toml", "trace.csv", "events.csv"))
    assert auctioneer("check", site).exit_code == 0
    assert (
        json_of("replay", trace, "--site", site, "--events", events, "--out", tmp_path)["done"]
        == 32
    )
    assert auctioneer("init", tmp_path).exit_code == 2
