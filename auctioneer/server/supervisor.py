"""The daemon's threads. The main one waits for nothing, so it can always report, and stop."""

import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait

import structlog

from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.daemon.loop import Loop
from auctioneer.server.daemon.watchdog import LOOK_EVERY_S, Watchdog
from auctioneer.server.store.protocol import CONFIRM_EVERY_S
from auctioneer.server.systemd import notify
from common.errors import InputError

# From a stop to breaking off the store, and to leaving whatever still waits. Neither loses
# anything: what was acknowledged is on disk.
SEVER_AFTER_S = 1.0
EXIT_AFTER_S = 5.0

log = structlog.get_logger()


def in_background(work: Callable[[], object], name: str) -> Future[object]:
    """Unlike a pool's thread, this one cannot keep the process from ending."""
    outcome: Future[object] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name=name, daemon=True).start()
    return outcome


class Supervisor:
    def __init__(
        self, loop: Loop, daemon: DaemonHandle, watchdog: Watchdog, sever: Callable[[], None]
    ) -> None:
        self._loop = loop
        self._daemon = daemon
        self._watchdog = watchdog
        self._sever = sever

    def run(self, open_doors: Callable[[], None]) -> None:
        """The doors open once the daemon knows its role, or is stuck in finding out."""
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: self._stop())
        signal.signal(signal.SIGHUP, lambda *_: in_background(self._reload, "reload"))
        ended = in_background(self._loop.run, "auction")
        in_background(lambda: self._vouch(ended), "vouch")
        try:
            while not (self._loop.has_role.wait(LOOK_EVERY_S) or self._daemon.inbox.stall):
                if ended.done():
                    break
                self._watchdog.look()
            else:
                open_doors()
                self._watch(ended)
        finally:
            self._loop.stop()
            wait([ended], EXIT_AFTER_S)
        ended.result()

    def _watch(self, ended: Future[object]) -> None:
        notify("READY=1")
        while not wait([ended], LOOK_EVERY_S).done:
            self._watchdog.look()
            if not self._watchdog.has_given_up:
                notify(f"WATCHDOG=1\nSTATUS={self._daemon.trouble or 'leading'}")

    def _vouch(self, ended: Future[object]) -> None:
        while not wait([ended], CONFIRM_EVERY_S).done:
            self._watchdog.vouch()

    def _stop(self) -> None:
        notify("STOPPING=1")
        self._loop.stop()
        for after_s, action in ((SEVER_AFTER_S, self._sever), (EXIT_AFTER_S, lambda: os._exit(0))):
            timer = threading.Timer(after_s, action)
            timer.daemon = True
            timer.start()

    def _reload(self) -> None:
        try:
            self._daemon.reload("SIGHUP").result()
        except InputError as error:
            log.error("the site file is refused", reason=str(error))
