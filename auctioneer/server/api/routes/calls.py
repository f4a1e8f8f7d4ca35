"""What every route needs to know of its call."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from typing import Annotated, NamedTuple, TypeVar

from fastapi import Depends, Request

from auctioneer.server.access.tokens import Role
from auctioneer.server.api.access import Caller
from auctioneer.server.daemon.handle import DaemonHandle

T = TypeVar("T")


class Call(NamedTuple):
    daemon: DaemonHandle
    caller: Caller

    @property
    def by(self) -> str:
        return self.caller.name


def _in_role(role: Role) -> Callable[[Request], Awaitable[Call]]:
    async def admit(request: Request) -> Call:
        request.user.require(role)
        return Call(request.app.state.daemon, request.user)

    return admit


Viewer = Annotated[Call, Depends(_in_role("viewer"))]
Requester = Annotated[Call, Depends(_in_role("requester"))]
Operator = Annotated[Call, Depends(_in_role("operator"))]


async def committed(command: Future[T]) -> T:
    return await asyncio.wrap_future(command)
