"""One webhook's events, posted in order and at least once."""

import asyncio
import ssl
import time
from functools import cache

import httpx
import structlog
from msgspec.structs import replace

from auctioneer.core.events import Conflict
from auctioneer.core.records import Note
from auctioneer.server.api.schema.missions import Event, Mission
from auctioneer.server.api.schema.webhooks import Notice
from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.store.history import Pruned
from auctioneer.server.webhooks.record import Webhook

PAGE = 100
LOOK_EVERY_S = 0.2
PATIENCE_S = 10.0
FIRST_RETRY_S, LONGEST_RETRY_S = 0.5, 30.0
# Each save is a commit on the auction's thread. A crash repeats what was sent since the last.
SAVE_EVERY_S = 2.0
SAVE_IDLE_EVERY = 1000
# The receiver refuses this one event, and trying again would hold up all that follow.
REFUSALS = {400, 409, 413, 422}

log = structlog.get_logger()


class Sender:
    def __init__(self, daemon: DaemonHandle, webhook: Webhook) -> None:
        self._daemon = daemon
        self._webhook = self._saved = webhook
        self._saved_at = 0.0
        self._sent_since_save = False

    async def run(self) -> None:
        async with httpx.AsyncClient(verify=_trust(), trust_env=False, timeout=None) as client:
            while True:
                for number, notice in await self._next_page():
                    if notice:
                        await self._deliver(client, notice)
                    self._webhook = replace(self._webhook, handled_until=number)
                    await self._save_if_due()
                await self._save_if_due()
                if self._webhook.handled_until >= self._daemon.last_note:
                    await asyncio.sleep(LOOK_EVERY_S)

    async def _next_page(self) -> list[tuple[int, Notice | None]]:
        if self._webhook.handled_until >= self._daemon.last_note:
            return []
        return await asyncio.to_thread(self._read)

    def _read(self) -> list[tuple[int, Notice | None]]:
        daemon, last = self._daemon, self._daemon.last_note
        try:
            notes = daemon.notes_after(self._webhook.handled_until, PAGE)
        except Pruned:
            log.error("events were pruned before a webhook had them", webhook=self._webhook.id)
            return [(daemon.pruned_through(), None)]
        return [(number, self._notice(number, note)) for number, note in notes] or [(last, None)]

    def _notice(self, number: int, note: Note) -> Notice | None:
        if note.kind not in self._webhook.events:
            return None
        notice = Notice.of(Event.of(number, note), self._mission(note.mission))
        return notice if self._webhook.place in (None, *notice.places) else None

    def _mission(self, name: str | None) -> Mission | None:
        """A damaged row stays damaged, so waiting for it would hold up every later event."""
        try:
            record = self._daemon.mission(name) if name else None
        except Conflict as damage:
            log.error("an event is sent without its mission", reason=str(damage))
            return None
        return Mission.of(record, self._daemon.phase(record)) if record else None

    async def _deliver(self, client: httpx.AsyncClient, notice: Notice) -> None:
        wait_s = FIRST_RETRY_S
        while True:
            problem, is_final = await self._post(client, notice)
            if problem and problem != self._webhook.problem:
                log.warning("a webhook failed", webhook=self._webhook.id, problem=problem)
            self._webhook = replace(self._webhook, problem=problem)
            if is_final:
                self._sent_since_save = True
                return
            await self._save_if_due()
            await asyncio.sleep(wait_s)
            wait_s = min(2 * wait_s, LONGEST_RETRY_S)

    async def _post(self, client: httpx.AsyncClient, notice: Notice) -> tuple[str | None, bool]:
        """What went wrong, if anything, and whether that is the end of this event."""
        body, event = notice.model_dump_json().encode(), notice.event.id
        # With its time, since a state restored from a plain copy may use a number again.
        name = f"{event}-{round(notice.event.at * 1000)}"
        headers = self._webhook.signed(name, int(time.time()), body)
        headers["content-type"] = "application/json"
        try:
            # Streamed, so that an answer of any size is left unread.
            async with (
                asyncio.timeout(PATIENCE_S),
                client.stream("POST", self._webhook.url, content=body, headers=headers) as answer,
            ):
                status = answer.status_code
        except TimeoutError:
            return f"no answer within {PATIENCE_S:g} s", False
        except httpx.HTTPError as error:
            return f"no answer ({str(error) or type(error).__name__})", False
        if status in REFUSALS:
            return f"it refused event {event} with {status}, which is not sent again", True
        return (None, True) if answer.is_success else (f"it answers {status}", False)

    async def _save_if_due(self) -> None:
        webhook, saved = self._webhook, self._saved
        is_worth_it = (
            self._sent_since_save
            or webhook.problem != saved.problem
            or webhook.handled_until - saved.handled_until >= SAVE_IDLE_EVERY
        )
        if is_worth_it and time.monotonic() - self._saved_at >= SAVE_EVERY_S:
            await asyncio.wrap_future(self._daemon.with_webhooks(lambda r: r.advance(webhook)))
            self._saved, self._saved_at, self._sent_since_save = webhook, time.monotonic(), False


@cache
def _trust() -> ssl.SSLContext:
    """The system's authorities, among which a hospital's own will be."""
    return ssl.create_default_context()
