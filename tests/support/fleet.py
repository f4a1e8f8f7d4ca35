"""A real daemon and real agents, as processes on loopback."""

import json
import secrets
import socket
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack, closing
from pathlib import Path

import httpx
from prometheus_client.parser import text_string_to_metric_families

PATIENCE_S = 90
SITE = """
name = "Test ward"
timezone = "Europe/Paris"
[auction]
robot_timeout_s = {timeout_s}
[priorities]
routine = 1
urgent = 5
[families.medication]
service_s = 10
[families.cleaning]
on_interrupt = "retry"
[map]
places = [
  {{ name = "dock", x = 0, y = 0, floor = "0" }},
  {{ name = "pharmacy", x = 10, y = 0, floor = "0" }},
  {{ name = "ward", x = 10, y = 20, floor = "0" }},
  {{ name = "lab", x = 10, y = 0, floor = "1" }},
]
links = [
  {{ from = "dock", to = "pharmacy" }},
  {{ from = "pharmacy", to = "ward" }},
  {{ from = "pharmacy", to = "lab", delay_s = 10, name = "lift" }},
]
"""


PROGRAMS = Path(sys.executable).parent


def site_text(robots=3, timeout_s=60):
    entries = (f'[[robots]]\nid = "r{n}"\nplace = "dock"\n' for n in range(1, robots + 1))
    return SITE.format(timeout_s=timeout_s) + "".join(entries)


def until(condition, every_s=0.02):
    give_up_at = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < give_up_at, "the condition never held"
        time.sleep(every_s)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Process(subprocess.Popen):
    def __init__(self, folder, command, *arguments, programs=PROGRAMS, **options):
        self._log = folder / f"{command}-{secrets.token_hex(4)}.log"
        program = Path(programs, command)
        with self._log.open("w") as log:
            super().__init__([program, *map(str, arguments)], stderr=log, cwd=folder, **options)

    @property
    def output(self):
        return self._log.read_text()

    def logged(self, event):
        lines = self.output.splitlines(keepends=True)
        entries = (json.loads(line) for line in lines if line.endswith("}\n"))
        return [entry for entry in entries if entry["event"] == event]

    def stop(self):
        self.kill()
        self.wait()


class Daemon(Process):
    def await_doors(self, **client_options):
        until(lambda: self.logged("serving") or self.poll() is not None)
        assert self.poll() is None, self.output
        self.url, self.bind = (self.logged("serving")[0][key] for key in ("url", "bind"))
        self.http = httpx.Client(
            base_url=self.url, trust_env=False, timeout=PATIENCE_S, **client_options
        )
        return self.http

    def get(self, path, **query):
        return self.http.get(path, params=query).raise_for_status().json()

    def post(self, path, **body):
        return self.http.post(path, json=body).raise_for_status().json()

    def submit(self, name, origin="pharmacy", destination="ward", **fields):
        return self.post("/v1/missions", id=name, origin=origin, destination=destination, **fields)

    def mission(self, name):
        return self.get(f"/v1/missions/{name}")

    def statuses(self):
        return {each["id"]: each["status"] for each in self.get("/v1/missions")["missions"]}

    def robots(self):
        return {robot["id"]: robot for robot in self.get("/v1/robots")["robots"]}

    def story(self, name):
        return self.get(f"/v1/stories/{name}")["events"]

    def await_status(self, name, status):
        return until(lambda: (found := self.mission(name))["status"] == status and found)

    def await_online(self, *robots):
        until(lambda: {r for r, each in self.robots().items() if each["online"]} >= set(robots))

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.http.get("/metrics").text)
        samples = (sample for family in families for sample in family.samples)
        return next(s.value for s in samples if (s.name, s.labels) == (name, labels))


class Fleet(ExitStack):
    """Whatever it starts is ended with it."""

    def __init__(self, folder, site=None, programs=PROGRAMS):
        super().__init__()
        self._programs = programs
        self.folder = folder
        self.site = folder / "site.toml"
        self.site.write_text(site or site_text())
        self.state = folder / "state"
        self.agents = []

    def launch(self, *options, speed=100, bind="tcp://127.0.0.1:0", **popen):
        """A daemon that is not waited for."""
        places = ["--site", self.site, "--state", self.state, "--http", "127.0.0.1:0"]
        arguments = ["serve", *places, "--bind", bind, "--speed", speed, *options]
        daemon = Daemon(self.folder, "auctioneer", *arguments, programs=self._programs, **popen)
        self.callback(daemon.stop)
        return daemon

    def daemon(self, *options, client=None, **settings):
        daemon = self.launch(*options, **settings)
        self.enter_context(closing(daemon.await_doors(**client or {})))
        return daemon

    def agent(self, robot, bind, *options):
        state = [] if "--state" in options else ["--state", f"state-{robot}"]
        arguments = ["--robot", robot, "--connect", bind, *state, *options]
        self.agents.append(Process(self.folder, "robot-agent", *arguments, programs=self._programs))
        self.callback(self.agents[-1].stop)
        return self.agents[-1]

    def join(self, daemon, *robots):
        agents = [self.agent(robot, daemon.bind) for robot in robots]
        daemon.await_online(*robots)
        return agents

    def forget(self, robot):
        """Its next agent will not know how far its missions got."""
        (self.folder / f"state-{robot}" / "memory.json").unlink()

    def starts(self):
        """How often each mission was begun, by the robots' own logs."""
        return Counter(e["mission"] for agent in self.agents for e in agent.logged("started"))
