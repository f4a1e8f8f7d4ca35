"""A requester and an operator. They know only what the API and the robots' own logs tell."""

import csv
import time
from collections import Counter
from contextlib import closing, suppress
from itertools import cycle

from auctioneer.cli.client.transport import Rejected, Transport, Unreachable

FIELDS = ("family", "priority", "origin", "destination")
OPEN = "waiting,assigned,running,interrupted"
CANCELLED_SHARE = 0.03


class People:
    def __init__(self, rig, trace, draw):
        self._rig, self._draw = rig, draw
        with trace.open() as file:
            self._rows = [{name: row[name] for name in FIELDS} for row in csv.DictReader(file)]
        self.acknowledged, self.retries, self._destinations = [], Counter(), {}
        self.settled_at = {}

    def _line(self):
        return closing(Transport(self._rig.urls))

    def request(self, per_s, stopping):
        """A request with no answer is sent again, with its id."""
        with self._line() as line:
            for number, row in enumerate(cycle(self._rows)):
                self._destinations[f"m{number}"] = row["destination"] or row["origin"]
                while True:
                    with suppress(Unreachable):
                        line.call(
                            "POST", "/v1/missions", json={"id": f"m{number}", **row}, timeout=2
                        )
                        break
                self.acknowledged.append(f"m{number}")
                if self._draw.random() < CANCELLED_SHARE:
                    name = self._draw.choice(self.acknowledged[-20:])
                    with suppress(Rejected, Unreachable):
                        line.call("DELETE", f"/v1/missions/{name}", timeout=2)
                if stopping.wait(1 / per_s):
                    return

    def operate(self, stopping):
        with self._line() as line:
            while not stopping.wait(3):
                with suppress(Rejected, Unreachable):
                    for alert in line.call("GET", "/v1/alerts", timeout=2)["alerts"]:
                        if alert["kind"] in ("interrupted", "stranded"):
                            self._settle(line, alert["mission"], alert["kind"])

    def _settle(self, line, name, kind):
        """An operator's word counts from when it is given, even if its answer is lost."""
        action = "cancel" if kind == "stranded" else "done" if self.deliveries()[name] else "retry"
        self.retries[name] += action == "retry"
        self.settled_at.setdefault(name, time.time())
        path = f"/v1/missions/{name}/settle"
        line.call("POST", path, json={"action": action}, repeatable=False, timeout=2)

    def deliveries(self):
        """A load that is taken back ends well too, but at its origin."""
        endings = (entry for agent in self._rig.agents for entry in agent.logged("ended"))
        return Counter(
            entry["mission"]
            for entry in endings
            if (entry["result"], entry["at"]) == ("done", self._destinations[entry["mission"]])
        )

    def await_end(self, within_s):
        give_up_at = time.monotonic() + within_s
        with self._line() as line:
            while time.monotonic() < give_up_at:
                with suppress(Unreachable):
                    if not line.call("GET", "/v1/missions", params={"status": OPEN})["missions"]:
                        return
                time.sleep(1)

    def read_record(self):
        """Every mission, and every event."""
        missions, events, query = [], [], {}
        with self._line() as line:
            while query is not None:
                page = line.call("GET", "/v1/missions", params=query)
                missions += page["missions"]
                query = page["next_cursor"] and {"cursor": page["next_cursor"]}
            while page := line.call(
                "GET",
                "/v1/events",
                params={"after": events[-1]["id"] if events else 0, "limit": 1000},
            )["events"]:
                events += page
        return missions, events
