"""The site, its closures, and who is asking."""

import asyncio

from fastapi import APIRouter

from auctioneer.core.events import Close
from auctioneer.server.api.access import ANONYMOUS
from auctioneer.server.api.errors import documented
from auctioneer.server.api.routes.calls import Call, LocalViewer, Operator, committed
from auctioneer.server.api.schema.bodies import LinkChoice
from auctioneer.server.api.schema.orders import OrderedClosures, listed
from auctioneer.server.api.schema.site import Closures, Identity, Pulse, Site

router = APIRouter(prefix="/v1", tags=["Site"])


@router.get("/site")
def get_site(call: LocalViewer) -> Site:
    daemon = call.daemon
    learned = daemon.site_record().learned
    return Site.of(daemon.site, daemon.closed(), learned, daemon.now(), daemon.speed)


@router.get("/pulse")
async def get_pulse(call: LocalViewer) -> Pulse:
    """Cheap enough to poll."""
    daemon = call.daemon
    return Pulse(
        now=daemon.now(), paused=daemon.site_record().paused, site_version=daemon.site_version()
    )


@router.post("/site/reload", responses=documented(409))
async def reload_site(call: Operator) -> Site:
    """Take up the edited site file. If it is refused, the earlier site stays in force."""
    await committed(await asyncio.to_thread(call.daemon.reload, call.by))
    return await asyncio.to_thread(get_site, call)


@router.post("/links/close", responses=documented(404))
async def close_link(body: LinkChoice, call: Operator) -> OrderedClosures:
    """Every plan is priced again. A mission that is cut off waits, with the reason."""
    return await _set_closed(body, True, call)


@router.post("/links/reopen", responses=documented(404))
async def reopen_link(body: LinkChoice, call: Operator) -> OrderedClosures:
    return await _set_closed(body, False, call)


async def _set_closed(choice: LinkChoice, closed: bool, call: Call) -> OrderedClosures:
    _, affected = await committed(call.daemon.order(Close(choice.link, closed, by=call.by)))
    return OrderedClosures(closed=Closures.listed(call.daemon.closed()), affected=listed(affected))


@router.get("/me")
async def get_identity(call: LocalViewer) -> Identity:
    caller = call.caller
    return Identity(
        name=caller.name, role=caller.role, has_token=caller is not ANONYMOUS, place=caller.place
    )
