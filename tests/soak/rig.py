"""Two daemons on PostgreSQL and a fleet of agents, each link through a relay of its own."""

import shutil
import signal
import time
from contextlib import closing
from pathlib import Path

import psutil

from tests.support.fleet import Daemon, Process, free_port
from tests.support.relay import Relay


class Service:
    """A command that is started again whenever it is found dead. Every run's log is kept."""

    def __init__(self, name, launch, relays):
        self.name, self._launch, self.relays = name, launch, relays
        self.runs, self.unasked_exits = [], []
        self._down = False
        self.start()

    @property
    def process(self):
        return self.runs[-1]

    def start(self):
        self.runs.append(self._launch())
        self._down, self._started_at = False, time.monotonic()

    def kill(self):
        self._down = True
        self.process.stop()

    def revive(self):
        if not self._down and self.process.poll() is not None:
            self.unasked_exits.append(f"{self.name}: {self.process.output[-300:]}")
            self.start()

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def logged(self, event):
        return [entry for run in self.runs for entry in run.logged(event)]

    def usage(self):
        process = psutil.Process(self.process.pid)
        up_s = time.monotonic() - self._started_at
        return (
            f"{process.memory_info().rss / 1e6:.0f} MB, {process.num_fds()} files, up {up_s:.0f} s"
        )


class Rig:
    def __init__(self, stack, folder, postgres, site, robots, speed):
        self._stack, self._folder, self.postgres = stack, folder, postgres
        self.urls, self._binds, self.database = [], [], postgres.new_database()
        shutil.copy(Path(__file__).with_name("witness.py"), folder)
        self.daemons = [self._daemon(name, site, speed) for name in "ab"]
        self.agents = [self._agent(robot) for robot in robots]
        self.services = [*self.daemons, *self.agents]
        for service in self.services:
            stack.callback(service.kill)

    def _relay(self, port):
        return self._stack.enter_context(closing(Relay(port)))

    def _daemon(self, name, site, speed):
        relay, bind, http = self._relay(self.postgres.port), free_port(), free_port()
        self._binds.append(bind)
        self.urls.append(f"http://127.0.0.1:{http}")
        state = self.database.replace(f":{self.postgres.port}/", f":{relay.port}/")
        places = ["--bind", f"tcp://127.0.0.1:{bind}", "--http", self.urls[-1]]
        arguments = ["serve", "--site", site, "--state", state, "--speed", speed, *places]

        def launch():
            return Daemon(self._folder, "auctioneer", *arguments)

        return Service(f"daemon {name}", launch, [relay])

    def _agent(self, robot):
        relays = [self._relay(port) for port in self._binds]
        addresses = ",".join(f"tcp://127.0.0.1:{relay.port}" for relay in relays)
        arguments = ["--robot", robot, "--connect", addresses, "--state", f"state-{robot}"]
        arguments += ["--driver", "witness:Witness"]
        return Service(robot, lambda: Process(self._folder, "robot-agent", *arguments), relays)
