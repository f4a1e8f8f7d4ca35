"""The history, in pages or as a stream. Both read the store, so no client holds a queue."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Query, Request
from fastapi.sse import EventSourceResponse, ServerSentEvent

from auctioneer.server.api.errors import documented, explain
from auctioneer.server.api.routes.calls import Viewer
from auctioneer.server.api.schema.missions import Event, EventPage
from auctioneer.server.store.history import Pruned
from common.errors import InputError

MAX_PAGE = 1000
STREAM_PAGE = 100
LOOK_EVERY_S = 0.05

router = APIRouter(prefix="/v1/events", tags=["Events"], responses=documented(410))


@router.get("")
def list_events(
    call: Viewer,
    after: Annotated[
        int | None, Query(ge=0, description="The id of the last event seen; by default, all kept")
    ] = None,
    limit: Annotated[int, Query(ge=1, le=MAX_PAGE)] = 100,
) -> EventPage:
    after = call.daemon.pruned_through() if after is None else after
    events = [Event.of(*note) for note in call.daemon.notes_after(after, limit)]
    return EventPage(events=events, next_after=events[-1].id if events else after)


def _last_seen(
    call: Viewer,
    after: Annotated[int | None, Query(ge=0, description="By default, from now on")] = None,
    last_event_id: Annotated[int | None, Header(ge=0)] = None,
) -> int:
    """A standby, or a reader that is too far behind, is refused before the stream begins."""
    seen = next(n for n in (last_event_id, after, call.daemon.last_note) if n is not None)
    call.daemon.notes_after(seen, 1)
    return seen


@router.get("/stream", response_class=EventSourceResponse)
async def stream_events(
    call: Viewer, request: Request, seen: Annotated[int, Depends(_last_seen)]
) -> AsyncIterator[ServerSentEvent]:
    """Server-sent events, each an `Event` in JSON. Resume with `Last-Event-ID` or `after`.

    It ends when the daemon stops or no longer leads, or the token is revoked; and with an event
    named `pruned`, if the reader falls behind what is kept.
    """
    state = request.app.state
    yield ServerSentEvent(comment="open")
    with suppress(InputError):
        while not state.stopping.is_set():
            state.access.identify(request.headers.get("authorization"))
            call.daemon.require_lead()
            events = []
            try:
                if seen < call.daemon.last_note:
                    page = await asyncio.to_thread(list_events, call, seen, STREAM_PAGE)
                    events, seen = page.events, page.next_after
            except Pruned as error:
                yield ServerSentEvent(event="pruned", data=explain(error)[1])
                return
            for event in events:
                yield ServerSentEvent(id=str(event.id), data=event)
            if not events:
                await asyncio.sleep(LOOK_EVERY_S)
