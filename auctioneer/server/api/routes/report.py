"""The report of what the fleet did. Whoever starts the daemon supplies what writes it."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from auctioneer.inputs.period import parse_period
from auctioneer.server.api.routes.calls import Viewer
from auctioneer.server.daemon.unavailable import Unavailable

# From the start and the end of a period, either of which may be infinite, to a page.
ReportWriter = Callable[[float, float], Awaitable[bytes]]

PATIENCE_S = 120
FORMS = "a date or a date-time in the site's zone, or Unix seconds"


def router(write: ReportWriter) -> APIRouter:
    routes, turn = APIRouter(tags=["Report"]), asyncio.Lock()

    @routes.get("/v1/report", response_class=HTMLResponse)
    async def get_report(
        call: Viewer,
        request: Request,
        first: Annotated[str | None, Query(alias="from", description=f"The start: {FORMS}")] = None,
        to: Annotated[str | None, Query(description="The end. A date includes that day")] = None,
    ) -> HTMLResponse:
        """One page that needs no network. Reports are written one at a time."""
        start, end = parse_period(first, to, call.daemon.site.timezone)
        try:
            async with asyncio.timeout(PATIENCE_S), turn:
                page = b"" if await request.is_disconnected() else await write(start, end)
        except TimeoutError:
            raise Unavailable(
                f"the report took more than {PATIENCE_S} s; ask for a shorter period, or run "
                "`auctioneer report`"
            ) from None
        return HTMLResponse(page, headers={"Cache-Control": "no-store"})

    return routes
