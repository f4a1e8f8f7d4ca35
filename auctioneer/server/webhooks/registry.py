"""The webhooks in force. Only the auction's thread changes them, as only it writes the store."""

from typing import Protocol

from msgspec.structs import replace

from auctioneer.core.events import Conflict, NotFound
from auctioneer.core.records import Note
from auctioneer.server.webhooks.record import Webhook
from common.errors import unknown_name

MAX_WEBHOOKS = 100


class WebhookStore(Protocol):
    def load_webhooks(self) -> list[Webhook]: ...

    def save_webhook(self, name: str, webhook: Webhook | None) -> None:
        """Durable on return. None removes it."""


class Registry:
    def __init__(self, store: WebhookStore) -> None:
        # Replaced at each change, so that another thread may read it.
        self.webhooks = {webhook.id: webhook for webhook in store.load_webhooks()}
        self._store = store
        self._notes: list[Note] = []

    def take_notes(self) -> list[Note]:
        """They get their time as they are put on record."""
        notes, self._notes = self._notes, []
        return notes

    def add(self, webhook: Webhook) -> Webhook:
        """The same one again is no error, and gives the one on record."""
        if known := self.webhooks.get(webhook.id):
            if known.terms != webhook.terms:
                raise Conflict(f"webhook {known.id!r} exists with other content; remove it first")
            return known
        if len(self.webhooks) >= MAX_WEBHOOKS:
            raise Conflict(f"there are {MAX_WEBHOOKS} webhooks, which is the limit")
        self._put(webhook)
        self._notes.append(Note(at=0, kind="webhook_added", by=webhook.created_by, text=webhook.id))
        return webhook

    def remove(self, name: str, by: str | None) -> None:
        if name not in self.webhooks:
            raise NotFound(unknown_name("webhook", name, self.webhooks))
        self._store.save_webhook(name, None)
        self.webhooks = {key: kept for key, kept in self.webhooks.items() if key != name}
        self._notes.append(Note(at=0, kind="webhook_removed", by=by, text=name))

    def advance(self, webhook: Webhook) -> None:
        """Take up a sender's progress, unless its webhook has been removed or replaced."""
        known = self.webhooks.get(webhook.id)
        if known and known.secret == webhook.secret:
            self._put(replace(known, handled_until=webhook.handled_until, problem=webhook.problem))

    def _put(self, webhook: Webhook) -> None:
        self._store.save_webhook(webhook.id, webhook)
        self.webhooks = self.webhooks | {webhook.id: webhook}
