"""A restart on a long history, and a standby's takeover."""

import signal
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median

import psutil

from auctioneer.cli.client.client import Client
from auctioneer.cli.client.transport import Transport
from auctioneer.core.records import Changes, MissionRecord, Note
from auctioneer.server.store.database import open_database
from auctioneer.server.store.writer import take_lead
from common.files.site_file import load_site
from common.model.request import MissionRequest, resolve
from tests.benchmarks.harness import table
from tests.benchmarks.live import awarded_at
from tests.support.fleet import Fleet, until
from tests.support.postgres import postgres_server, server_programs

OPEN, REPEATS = 200, 5
KINDS = ("requested", "round", "started", "done")


def fill(fleet, finished):
    site, changes, now = load_site(fleet.site), Changes(), time.time()
    for number in range(finished + OPEN):
        request = MissionRequest(id=f"m{number}", origin="pharmacy", destination="ward")
        status = "done" if number < finished else "waiting"
        record = MissionRecord(mission=resolve(request, site, now), request=request, status=status)
        changes.missions[record.id] = record
        changes.notes += [Note(at=now, kind=kind, mission=record.id) for kind in KINDS]
    with (
        closing(open_database(str(fleet.state), create=True)) as database,
        closing(take_lead(database, "UTC")) as store,
    ):
        store.commit(changes, {})


def restart(finished):
    with tempfile.TemporaryDirectory() as folder, Fleet(Path(folder)) as fleet:
        fill(fleet, finished)
        times_s = []
        for _ in range(REPEATS):
            began = time.perf_counter()
            daemon = fleet.daemon(speed=1)
            assert daemon.mission(f"m{finished}")["status"] == "waiting"
            times_s.append(time.perf_counter() - began)
            memory_mb = psutil.Process(daemon.pid).memory_info().rss / 1e6
            daemon.stop()
    return [f"{finished:,}", f"{median(times_s):.2f}", f"{memory_mb:.0f}"]


def takeover_s(postgres, blow):
    with tempfile.TemporaryDirectory() as folder, Fleet(Path(folder)) as fleet:
        fleet.state = postgres.new_database()
        leader, standby = fleet.daemon(), fleet.daemon()
        for robot in ("r1", "r2", "r3"):
            fleet.agent(robot, f"{leader.bind},{standby.bind}")
        leader.await_online("r1", "r2", "r3")
        leader.post("/v1/missions/bulk", missions=[{"origin": "ward"}] * 100)
        struck_at = time.time()
        leader.send_signal(blow)
        with closing(Transport([leader.url, standby.url])) as transport:
            Client(transport).submit({"origin": "ward"})
        return min(until(lambda: awarded_at(standby)).values()) - struck_at


def takeovers():
    if not server_programs():
        return "PostgreSQL is not installed, so no takeover was measured."
    with postgres_server() as postgres:
        killed, frozen = (
            max(takeover_s(postgres, blow) for _ in range(REPEATS))
            for blow in (signal.SIGKILL, signal.SIGSTOP)
        )
    return (
        f"With a standby on PostgreSQL, awards resume {killed:.1f} s after the leader is killed in "
        f"mid-burst, and {frozen:.1f} s after it is frozen; each is the worst of {REPEATS} runs."
    )


def section():
    rows = [restart(0), restart(100_000)]
    return (
        f"## Recovery\n\nFrom launching the daemon to its first answer, with {OPEN} missions open; "
        f"the median of {REPEATS} starts.\n\n"
        + table(["Finished missions on record", "Seconds", "Memory, MB"], rows)
        + f"\n{takeovers()}"
    )


if __name__ == "__main__":
    print(section())
