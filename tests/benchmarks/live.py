"""From a request to its recorded award, on real processes with durability on."""

import csv
import http.client
import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import datetime
from itertools import islice
from pathlib import Path

import numpy as np
import zmq

from tests.benchmarks.harness import DAY, RELEASE, day_site, robot_ids, table
from tests.support.fleet import PROGRAMS, Fleet, until

FLEETS, REQUESTS, EVERY_S = (8, 50, 200), 200, 0.2
# In the day's trace a robot gets a mission this often, on average.
DAY_PACE_S = 500
BURST, BURST_FLEET, COMPARED = 1000, 20, 50
# About the size of a call for one mission.
CALL = bytes(330)
HEADINGS = [
    "Agents",
    "Floor, ms",
    "Back to back, ms",
    "Median, ms",
    "Median / floor",
    "Median / back to back",
    "99th percentile, ms",
]


def requests(count):
    with DAY.open() as file:
        rows = islice(csv.DictReader(file), count)
        return [
            {name: row[name] for name in ("id", "family", "origin", "destination")} for row in rows
        ]


@contextmanager
def running(size, speed, programs=PROGRAMS):
    with (
        tempfile.TemporaryDirectory() as folder,
        Fleet(Path(folder), day_site(size), programs) as fleet,
    ):
        daemon = fleet.daemon(speed=speed)
        for first in range(0, size, 10):
            fleet.join(daemon, *robot_ids(size)[first : first + 10])
        yield fleet, daemon


def awarded_at(daemon):
    """The daemon logs an award once it is committed."""
    entries = reversed(daemon.logged("awarded"))
    return {e["mission"]: datetime.fromisoformat(e["timestamp"]).timestamp() for e in entries}


class Floor:
    def __init__(self, fleet, size):
        self._socket = fleet.enter_context(fleet.enter_context(zmq.Context()).socket(zmq.ROUTER))
        self._socket.linger = 0
        address = f"tcp://127.0.0.1:{self._socket.bind_to_random_port('tcp://127.0.0.1')}"
        self._peers = []
        for _ in range(size):
            peer = subprocess.Popen([sys.executable, "-m", "tests.benchmarks.echo_peer", address])
            fleet.callback(peer.wait)
            fleet.callback(peer.kill)
            self._peers.append(self._socket.recv_multipart()[0])

    def round_s(self):
        socket, more, began = self._socket, int(zmq.SNDMORE), time.perf_counter()
        for peer in self._peers:
            socket.send(peer, more)
            socket.send(CALL)
        for _ in range(2 * len(self._peers)):
            socket.recv()
        return time.perf_counter() - began


def latency(size, programs=PROGRAMS):
    with running(size, max(1, DAY_PACE_S / size / EVERY_S), programs) as (fleet, daemon):
        floor, floors_s, sent_at = Floor(fleet, size), [], {}
        with closing(http.client.HTTPConnection(daemon.url.removeprefix("http://"))) as client:
            for request in requests(REQUESTS):
                sent_at[request["id"]] = time.time()
                client.request("POST", "/v1/missions", json.dumps(request).encode())
                assert json.load(client.getresponse())["id"] == request["id"]
                time.sleep(EVERY_S * 0.85)
                floors_s.append(floor.round_s())
                time.sleep(EVERY_S * 0.15)
        until(lambda: len(awarded_at(daemon)) == REQUESTS)
        back_to_back_ms = 1000 * np.median([floor.round_s() for _ in range(REQUESTS)])
        taken_s = [at - sent_at[name] for name, at in awarded_at(daemon).items()]
    return 1000 * np.median(floors_s), back_to_back_ms, *1000 * np.percentile(taken_s, [50, 99])


def row(size, floor_ms, back_to_back_ms, median_ms, p99_ms):
    return [
        size,
        f"{floor_ms:.1f}",
        f"{back_to_back_ms:.1f}",
        f"{median_ms:.1f}",
        f"{median_ms / floor_ms:.1f}",
        f"{median_ms / back_to_back_ms:.1f}",
        f"{p99_ms:.0f}",
    ]


def burst():
    with running(BURST_FLEET, 1) as (_, daemon), ThreadPoolExecutor(1) as pool:
        began = time.time()
        pool.submit(daemon.post, "/v1/missions/bulk", missions=requests(BURST))
        until(lambda: daemon.output.count('"awarded"') >= BURST // 2, every_s=0.1)
        urgent_at = time.time()
        daemon.submit("urgent", "pharmacy", "ward-3F", family="medication", priority="urgent")
        until(lambda: daemon.output.count('"awarded"') > BURST, every_s=0.25)
        awards = awarded_at(daemon)
    assert len(awards) == BURST + 1
    return max(awards.values()) - began, awards["urgent"] - urgent_at


def beside_release():
    theirs, ours = (latency(COMPARED, each)[2] for each in (Path(RELEASE, "bin"), PROGRAMS))
    return (
        f" With {COMPARED} agents, the median is {ours:.1f} ms beside `BENCH_RELEASE`'s "
        f"{theirs:.1f} ms, or {ours / theirs:.2f} of it."
    )


def section():
    measured, (burst_s, urgent_s) = {size: latency(size) for size in FLEETS}, burst()
    rows = [row(size, *figures) for size, figures in measured.items()]
    return (
        "## Live awards\n\nA real daemon on SQLite, and real agents with their own state, all on "
        f"this one machine. The clock is sped up so that {REQUESTS} requests, five a second, load "
        "each robot as the day does. The time runs from just before the HTTP request is sent until "
        "the award is committed. The floor is one call and an empty reply from each of as many "
        "bare ZeroMQ processes, measured between the requests, and again back to back, when "
        "none has to wake.\n\n"
        + table(HEADINGS, rows)
        + f"\nA burst of {BURST:,} missions on {BURST_FLEET} agents is all awarded in "
        f"{burst_s:.1f} s. An urgent request sent halfway through is awarded in {urgent_s:.2f} s."
        + (beside_release() if RELEASE else "")
    )


if __name__ == "__main__":
    print(section())
