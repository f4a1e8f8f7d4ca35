"""The demo's daemon and agents, as real processes that do not outlive it."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

START_PATIENCE_S = 60.0
STOP_PATIENCE_S = 5.0
PR_SET_PDEATHSIG = 1


class ProcessFailed(Exception):
    pass


class Processes:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._running: dict[str, subprocess.Popen[bytes]] = {}
        self._bind = ""

    def start_daemon(self, site: Path, http: str, speed: float) -> str:
        """Returns its URL."""
        places = ["--state", str(self._folder / "state"), "--bind", "tcp://127.0.0.1:0"]
        options = ["--site", str(site), "--http", http, "--speed", str(speed), *places]
        self._start("auctioneer", "auctioneer", "serve", *options)
        give_up_at = time.monotonic() + START_PATIENCE_S
        while time.monotonic() < give_up_at:
            self.check()
            for line in self._log("auctioneer").read_text().splitlines():
                with suppress(ValueError):
                    if (entry := json.loads(line))["event"] == "serving":
                        self._bind = entry["bind"]
                        return str(entry["url"])
            time.sleep(0.05)
        raise ProcessFailed("the daemon did not start in time")

    def start_agent(self, robot: str) -> None:
        self._start(robot, "robot_agent", "--robot", robot, "--connect", self._bind)

    def ask_to_leave(self, robot: str) -> None:
        self._running[robot].terminate()

    def check(self) -> None:
        for name, process in self._running.items():
            if process.poll():
                last_words = self._log(name).read_text().strip().splitlines()[-1:]
                raise ProcessFailed(
                    f"{name} ended with {process.returncode}: {''.join(last_words)}"
                )

    def close(self) -> None:
        """Their state is thrown away, so there is nothing to finish first."""
        for process in self._running.values():
            process.kill()
        for process in self._running.values():
            process.wait(STOP_PATIENCE_S)

    def _log(self, name: str) -> Path:
        return self._folder / f"{name}.log"

    def _start(self, name: str, package: str, *arguments: str) -> None:
        # Settings meant for a real daemon, such as its keys, must not reach the demo's.
        environment = {k: v for k, v in os.environ.items() if not k.startswith("AUCTIONEER_")}
        with self._log(name).open("w") as log:
            self._running[name] = subprocess.Popen(
                [sys.executable, "-P", "-m", package, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment,
                start_new_session=True,
                preexec_fn=_die_with_parent,
            )


def _die_with_parent() -> None:
    """Even if the demo itself is killed."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
