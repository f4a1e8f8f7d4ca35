"""The site, its closures, and who is asking."""

import asyncio

from fastapi import APIRouter

from auctioneer.core.events import Close
from auctioneer.server.api.access import ANONYMOUS
from auctioneer.server.api.errors import documented
from auctioneer.server.api.routes.calls import Call, Operator, Viewer, committed
from auctioneer.server.api.schema.bodies import LinkChoice
from auctioneer.server.api.schema.site import Closures, Identity, Pulse, Site

router = APIRouter(prefix="/v1", tags=["Site"])


@router.get("/site")
def get_site(call: Viewer) -> Site:
    daemon = call.daemon
    return Site.of(daemon.site, daemon.closed(), daemon.now(), daemon.speed)


@router.get("/pulse")
async def get_pulse(call: Viewer) -> Pulse:
    """Cheap enough to poll."""
    return Pulse(now=call.daemon.now(), site_version=call.daemon.site_version())


@router.post("/site/reload", responses=documented(409))
async def reload_site(call: Operator) -> Site:
    """Take up the edited site file. If it is refused, the earlier site stays in force."""
    await committed(await asyncio.to_thread(call.daemon.reload, call.by))
    return await asyncio.to_thread(get_site, call)


@router.post("/links/close", responses=documented(404))
async def close_link(body: LinkChoice, call: Operator) -> Closures:
    """Every plan is priced again. A mission that is cut off waits, with the reason."""
    return await _set_closed(body, True, call)


@router.post("/links/reopen", responses=documented(404))
async def reopen_link(body: LinkChoice, call: Operator) -> Closures:
    return await _set_closed(body, False, call)


async def _set_closed(choice: LinkChoice, closed: bool, call: Call) -> Closures:
    await committed(call.daemon.order(Close(choice.link, closed, by=call.by)))
    return Closures(closed=Closures.listed(call.daemon.closed()))


@router.get("/me")
async def get_identity(call: Viewer) -> Identity:
    return Identity(name=call.by, role=call.caller.role, has_token=call.caller is not ANONYMOUS)
