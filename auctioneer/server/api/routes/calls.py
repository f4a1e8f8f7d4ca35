"""What every route needs to know of its call."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from typing import Annotated, NamedTuple, TypeVar

from fastapi import Depends, Request

from auctioneer.core.events import NotFound
from auctioneer.core.records import MissionRecord
from auctioneer.server.access.tokens import Role
from auctioneer.server.api.access import Caller
from auctioneer.server.api.schema.missions import Mission
from auctioneer.server.daemon.handle import DaemonHandle

T = TypeVar("T")


class Call(NamedTuple):
    daemon: DaemonHandle
    caller: Caller

    @property
    def by(self) -> str:
        return self.caller.name

    async def mission(self, name: str) -> MissionRecord:
        daemon = self.daemon
        record = daemon.open_mission(name) or await asyncio.to_thread(daemon.mission, name)
        if record is None:
            raise NotFound(f"there is no mission {name!r}")
        if not self.caller.owns(record):
            self.caller.require_place(*record.mission.route)
        return record

    def shown(self, record: MissionRecord) -> Mission:
        return Mission.of(record, self.daemon.phase(record))


def _in_role(role: Role, *, whole_site: bool = True) -> Callable[[Request], Awaitable[Call]]:
    async def admit(request: Request) -> Call:
        request.user.require(role)
        if whole_site:
            request.user.require_place()
        return Call(request.app.state.daemon, request.user)

    return admit


Viewer = Annotated[Call, Depends(_in_role("viewer"))]
Operator = Annotated[Call, Depends(_in_role("operator"))]
# These admit a token that is tied to a place too, so the route must hold it to that place.
LocalViewer = Annotated[Call, Depends(_in_role("viewer", whole_site=False))]
LocalRequester = Annotated[Call, Depends(_in_role("requester", whole_site=False))]


async def committed(command: Future[T]) -> T:
    return await asyncio.wrap_future(command)
