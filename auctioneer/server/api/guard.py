"""The checks that every request passes before it is routed or its body is parsed."""

import asyncio
import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from auctioneer.server.api.access import Access
from auctioneer.server.api.errors import Refused, refusal

MAX_BODY_BYTES = 2 * 1024 * 1024
BODY_PATIENCE_S = 60
# Every other path is open to all: health, the schema and the dashboard's own files.
GUARDED_PATHS = ("/v1/", "/metrics")
CONTROL_CHARACTER = re.compile(r"[\x00-\x1f]")
JSON_TYPE = re.compile(r"application/([\w.-]+\+)?json\s*(;|$)", re.IGNORECASE)
PROTECTIVE_HEADERS = (
    (b"x-content-type-options", b"nosniff"),
    (b"x-frame-options", b"DENY"),
    (b"cross-origin-resource-policy", b"same-origin"),
)


class Guard:
    """Plain ASGI middleware, the cheapest kind. It leaves the caller in `scope["user"]`."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *PROTECTIVE_HEADERS]
            await send(message)

        headers = MutableHeaders(scope=scope)
        headers.setdefault("content-type", "application/json")
        try:
            self._admit(scope, headers)
            body = await _read_in_time(headers, receive)
        except Refused as error:
            await refusal(error)(scope, receive, send_protected)
            return
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, receive_again, send_protected)

    def _admit(self, scope: Scope, headers: Headers) -> None:
        self._access.check_source(headers.get("host", "localhost"), headers.get("origin"))
        if scope["path"].startswith(GUARDED_PATHS):
            scope["user"] = self._access.identify(headers.get("authorization"))
        if CONTROL_CHARACTER.search(scope["path"]):
            raise Refused(404, "no name holds a control character")


async def _read_in_time(headers: Headers, receive: Receive) -> bytes:
    try:
        async with asyncio.timeout(BODY_PATIENCE_S):
            return await _read_body(headers, receive)
    except TimeoutError:
        raise Refused(408, f"the body did not come within {BODY_PATIENCE_S} s") from None


async def _read_body(headers: Headers, receive: Receive) -> bytes:
    _check_size(int(headers.get("content-length", 0)))
    body, more = bytearray(), True
    while more:
        message = await receive()
        if message["type"] != "http.request":
            raise Refused(400, "the request was cut short")
        body += message.get("body", b"")
        more = message.get("more_body", False)
        _check_size(len(body))
    if body and not JSON_TYPE.match(headers["content-type"]):
        raise Refused(
            415,
            "the body must be JSON, and say so: with curl, add -H 'Content-Type: application/json'",
        )
    return bytes(body)


def _check_size(size_bytes: int) -> None:
    if size_bytes > MAX_BODY_BYTES:
        raise Refused(413, f"a body may have {MAX_BODY_BYTES:,} bytes at most; send it in parts")
