"""Webhooks are for operators alone: an address may hold a password, and the daemon calls it."""

from fastapi import APIRouter, Response

from auctioneer.server.api.errors import documented, when_repeated
from auctioneer.server.api.routes.calls import Operator, committed
from auctioneer.server.api.schema.webhooks import AddedWebhook, NewWebhook, Webhook, WebhookList

router = APIRouter(prefix="/v1/webhooks", tags=["Webhooks"])


@router.get("")
async def list_webhooks(call: Operator) -> WebhookList:
    return WebhookList(webhooks=list(map(Webhook.model_validate, call.daemon.webhooks().values())))


@router.post("", status_code=201, responses=when_repeated(AddedWebhook))
async def add_webhook(body: NewWebhook, call: Operator, response: Response) -> AddedWebhook:
    """It is sent the events from now on."""
    webhook = body.webhook(call.daemon.site, call.daemon.last_note, call.by)
    added = await committed(call.daemon.with_webhooks(lambda registry: registry.add(webhook)))
    response.status_code = 201 if added is webhook else 200
    return AddedWebhook.model_validate(added)


@router.delete("/{id:path}", responses=documented(404))
async def remove_webhook(id: str, call: Operator) -> WebhookList:
    """The answer lists those that are left."""
    await committed(call.daemon.with_webhooks(lambda registry: registry.remove(id, call.by)))
    return await list_webhooks(call)
