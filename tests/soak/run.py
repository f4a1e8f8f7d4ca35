"""Real processes under steady demand and random faults; then calm, and a reckoning."""

import argparse
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import ExitStack
from datetime import datetime
from itertools import pairwise
from math import inf
from pathlib import Path
from random import Random

from common.files.site_file import load_site
from tests.soak.blows import Blows
from tests.soak.checkers import Evidence, Handling, Ride, breaches, crowding, loadings
from tests.soak.inspector import inspect
from tests.soak.people import People
from tests.soak.rig import Rig
from tests.support.fleet import until
from tests.support.postgres import postgres_server

CASE = Path(__file__).parents[1] / "cases" / "hospital-20"
# Short, so that the longer freezes and stalls have a robot counted as lost.
AUCTION = "\n[auction]\nrobot_timeout_s = 12\n"
# The case itself keeps no loads apart.
MEDICATION, APART = "[families.medication]\n", 'apart_from = ["specimen"]\n'
WARM_UP_S, CALM_S = 20, 300


def soak(options, folder):
    site = folder / "site.toml"
    text = options.site.read_text()
    if options.site.parent == CASE:
        text = text.replace(MEDICATION, MEDICATION + APART)
    site.write_text(text + AUCTION)
    with ExitStack() as stack:
        postgres = stack.enter_context(postgres_server())
        rig = Rig(stack, folder, postgres, site, load_site(site).robots, options.speed)
        until(lambda: all(agent.logged("joined") for agent in rig.agents), every_s=0.5)
        people, blows = (
            People(rig, options.trace, Random(options.seed)),
            Blows(rig, Random(options.seed)),
        )
        enough, over = threading.Event(), threading.Event()
        stack.callback(over.set)
        requester = _background(people.request, options.per_s, enough)
        _background(people.operate, over)
        _background(_supervise, rig, over)
        sightings = []
        _background(inspect, rig, sightings, over)
        time.sleep(WARM_UP_S)
        watched = [*rig.daemons, rig.agents[0]]
        before, began = [service.usage() for service in watched], time.time()
        while time.time() < began + 60 * options.minutes:
            blows.deal()
            time.sleep(0.05)
        ended = time.time()
        blows.mend(inf)
        enough.set()
        requester.join(CALM_S)
        people.await_end(CALM_S)
        for service, usage in zip(watched, before, strict=True):
            print(f"{service.name}: {usage} at the start; {service.usage()} at the end")
        print("blows:", ", ".join(f"{count} {kind}" for kind, count in sorted(blows.dealt.items())))
        return _reckon(rig, _evidence(rig, people, load_site(site), sightings), began, ended)


def _background(work, *arguments):
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def _supervise(rig, over):
    while not over.wait(1):
        for service in rig.services:
            service.revive()


def _evidence(rig, people, site, sightings):
    starts = Counter(entry["mission"] for agent in rig.agents for entry in agent.logged("started"))
    rides = [Ride(e["way"], e["began"], e["ended"]) for a in rig.agents for e in a.logged("rode")]
    handlings = [
        Handling(entry["at"], agent.name, entry["mission"], entry["on"])
        for agent in rig.agents
        for entry in agent.logged("handled")
    ]
    return Evidence(
        people.acknowledged,
        starts,
        people.retries,
        people.deliveries(),
        *people.read_record(),
        site,
        rides,
        handlings,
        list(sightings),
        people.settled_at,
    )


def _reckon(rig, seen, began, ended):
    def of_daemons(event):
        return [entry for daemon in rig.daemons for entry in daemon.logged(event)]

    awards = (
        datetime.fromisoformat(each["timestamp"]).timestamp() for each in of_daemons("awarded")
    )
    times = [began, *sorted(at for at in awards if began < at < ended), ended]
    gap_s, since = max((later - earlier, earlier) for earlier, later in pairwise(times))
    print("missions:", dict(Counter(mission["status"] for mission in seen.missions)))
    print(f"retried by the operator: {len(+seen.retries)}; terms: {len(of_daemons('leading'))}")
    print(f"longest gap in awards: {gap_s:.1f} s, from {datetime.fromtimestamp(since):%T}")
    print("rides, by the robots inside:", dict(Counter(inside for _, inside in crowding(seen))))
    print("loadings, by the loads on board:", dict(Counter(len(o) + 1 for *_, o in loadings(seen))))
    print(f"loads looked up in the store: {len(seen.sightings)}")
    found = breaches(seen) | {
        "faults of a daemon's own": [each["exception"] for each in of_daemons("a turn failed")],
        # A daemon that starts with its database away says so, and exits.
        "exits unasked": [
            text
            for service in rig.services
            for text in service.unasked_exits
            if "the state cannot be opened" not in text
        ],
    }
    for name, cases in found.items():
        print(f"{name}: {len(cases)}", *cases[:5])
    return not any(found.values())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--site", type=Path, default=CASE / "site-building.toml")
    parser.add_argument("--trace", type=Path, default=CASE / "day-1.csv")
    parser.add_argument("--speed", type=float, default=40)
    parser.add_argument("--per-s", type=float, default=1.0, help="requests each real second")
    chosen, logs = parser.parse_args(), Path(tempfile.mkdtemp(prefix="auction-soak-"))
    print(f"logs: {logs}", flush=True)
    sys.exit(not soak(chosen, logs))
