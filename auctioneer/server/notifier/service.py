"""While this daemon leads, keeps one sender running for each webhook."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

import structlog

from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.daemon.unavailable import Unavailable
from auctioneer.server.notifier.alert_notes import note_alerts
from auctioneer.server.notifier.sender import Sender

LOOK_EVERY_S = 0.5
RESTART_AFTER_S = 1.0

Work = Callable[[], Awaitable[None]]

log = structlog.get_logger()


class Notifier:
    def __init__(self, daemon: DaemonHandle) -> None:
        self._daemon = daemon
        self._stopping = threading.Event()

    def start(self) -> None:
        threading.Thread(
            target=lambda: asyncio.run(self._run()), name="webhooks", daemon=True
        ).start()

    def close(self) -> None:
        self._stopping.set()

    async def _run(self) -> None:
        tasks: dict[str, asyncio.Task[None]] = {}
        while not self._stopping.is_set():
            wanted = self._wanted()
            for key in tasks.keys() - wanted.keys():
                tasks.pop(key).cancel()
            for key in wanted.keys() - tasks.keys():
                tasks[key] = asyncio.create_task(_persist(wanted[key]))
            await asyncio.sleep(LOOK_EVERY_S)

    def _wanted(self) -> dict[str, Work]:
        """By secret, which tells a webhook from an earlier one of its name."""
        wanted: dict[str, Work] = {}
        with suppress(Unavailable):
            for webhook in self._daemon.webhooks().values():
                wanted[webhook.secret] = Sender(self._daemon, webhook).run
                if "alert" in webhook.events:
                    wanted["alerts"] = partial(note_alerts, self._daemon)
        return wanted


async def _persist(work: Work) -> None:
    while True:
        try:
            await work()
        except Unavailable:
            pass
        except Exception as error:
            log.error("sending a webhook failed", exc_info=error)
        await asyncio.sleep(RESTART_AFTER_S)
