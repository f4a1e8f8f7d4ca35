"""The history, in pages or as a stream. Both read the store, so no client holds a queue."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request
from fastapi.responses import StreamingResponse

from auctioneer.server.api.routes.calls import Call, Viewer
from auctioneer.server.api.schema.missions import Event, EventPage
from common.errors import InputError

MAX_PAGE = 1000
STREAM_PAGE = 100
LOOK_EVERY_S = 0.05
LOOKS_PER_KEEP_ALIVE = 200

router = APIRouter(prefix="/v1/events", tags=["Events"])


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


@router.get("")
def list_events(
    call: Viewer,
    after: Annotated[int, Query(ge=0, description="The id of the last event seen")] = 0,
    limit: Annotated[int, Query(ge=1, le=MAX_PAGE)] = 100,
) -> EventPage:
    events = [Event.of(*note) for note in call.daemon.notes_after(after, limit)]
    return EventPage(events=events, next_after=events[-1].id if events else after)


@router.get("/stream", response_class=EventStream)
async def stream_events(
    call: Viewer,
    request: Request,
    after: Annotated[int | None, Query(ge=0, description="By default, from now on")] = None,
    last_event_id: Annotated[int | None, Header(ge=0)] = None,
) -> EventStream:
    """Server-sent events, each an `Event` in JSON. Resume with `Last-Event-ID` or `after`."""
    seen = next(n for n in (last_event_id, after, call.daemon.last_note) if n is not None)
    # A standby must refuse before the stream's headers have gone out.
    call.daemon.closed()
    return EventStream(_follow(call, request, seen), headers={"Cache-Control": "no-store"})


async def _follow(call: Call, request: Request, seen: int) -> AsyncIterator[str]:
    """It ends when the daemon stops or no longer leads, or the token is revoked."""
    state, idle_looks = request.app.state, 0
    with suppress(InputError):
        while not state.stopping.is_set():
            state.access.identify(request.headers.get("authorization"))
            if seen < call.daemon.last_note or not idle_looks % LOOKS_PER_KEEP_ALIVE:
                page = await asyncio.to_thread(list_events, call, seen, STREAM_PAGE)
                seen = page.next_after
                lines = (f"id: {e.id}\ndata: {e.model_dump_json()}\n\n" for e in page.events)
                yield "".join(lines) or ":\n\n"
            if seen >= call.daemon.last_note:
                idle_looks += 1
                await asyncio.sleep(LOOK_EVERY_S)
