"""The API's calls. Each returns the JSON of its answer."""

import secrets
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any
from urllib.parse import quote

from auctioneer.cli.client.transport import Transport
from common.errors import InputError

Json = dict[str, Any]
# The daemon's limit on a page and on a bulk submission.
BATCH_SIZE = 1000


def new_id() -> str:
    return f"m-{secrets.token_hex(6)}"


class Client:
    def __init__(self, transport: Transport) -> None:
        self.transport = transport

    def events(self, after: int) -> list[Json]:
        return list(self._call("GET", "/v1/events", params={"after": after})["events"])

    def site(self) -> Json:
        return self._call("GET", "/v1/site")

    def robots(self) -> Json:
        return self._call("GET", "/v1/robots")

    def alerts(self) -> Json:
        return self._call("GET", "/v1/alerts")

    def mission(self, name: str) -> Json:
        return self._call("GET", f"/v1/missions/{_segment(name)}")

    def story(self, name: str) -> Json:
        return self._call("GET", f"/v1/stories/{_segment(name)}")

    def missions(self, statuses: Sequence[str] = (), limit: int | None = None) -> list[Json]:
        """The newest first."""
        return list(islice(self._pages(statuses, min(limit or BATCH_SIZE, BATCH_SIZE)), limit))

    def _pages(self, statuses: Sequence[str], size: int) -> Iterator[Json]:
        query: Json = {"status": list(statuses), "limit": size, "order": "newest"}
        while True:
            page = self._call("GET", "/v1/missions", params=query)
            yield from page["missions"]
            if page["next_cursor"] is None:
                return
            query["cursor"] = page["next_cursor"]

    def submit(self, mission: Json) -> Json:
        """The id is made here, so that sending again cannot double the mission."""
        return self._call("POST", "/v1/missions", json={"id": new_id()} | mission)

    def submit_all(self, missions: Sequence[Json]) -> list[Json]:
        """The outcome of each."""
        named = [{"id": new_id()} | mission for mission in missions]
        outcomes: list[Json] = []
        for first in range(0, len(named), BATCH_SIZE):
            batch = {"missions": named[first : first + BATCH_SIZE]}
            outcomes += self._call("POST", "/v1/missions/bulk", json=batch)["results"]
        return outcomes

    def cancel(self, name: str) -> Json:
        return self._call("DELETE", f"/v1/missions/{_segment(name)}")

    def edit(self, name: str, changes: Json) -> Json:
        return self._call("PATCH", f"/v1/missions/{_segment(name)}", json=changes)

    def pin(self, name: str, robot: str | None) -> Json:
        return self._call("POST", f"/v1/missions/{_segment(name)}/pin", json={"robot": robot})

    def settle(self, name: str, action: str, origin: str | None = None) -> Json:
        path, decision = f"/v1/missions/{_segment(name)}/settle", {"action": action}
        return self._call("POST", path, json=decision | {"origin": origin}, repeatable=False)

    def set_drained(self, robot: str, drained: bool) -> Json:
        verb = "drain" if drained else "restore"
        return self._call("POST", f"/v1/robots/{_segment(robot)}/{verb}")

    def confirm(self, name: str, end: str | None) -> Json:
        """With no end named, a repeat might confirm the robot's next wait."""
        path = f"/v1/missions/{_segment(name)}/confirm"
        return self._call("POST", path, json={"at": end}, repeatable=end is not None)

    def free(self, robot: str) -> Json:
        return self._call("POST", f"/v1/robots/{_segment(robot)}/free")

    def fleet(self) -> Json:
        return self._call("GET", "/v1/fleet")

    def set_paused(self, paused: bool) -> Json:
        return self._call("POST", f"/v1/fleet/{'pause' if paused else 'resume'}")

    def ways(self) -> Json:
        return self._call("GET", "/v1/ways")

    def set_closed(self, link: Json, closed: bool) -> Json:
        return self._call("POST", f"/v1/links/{'close' if closed else 'reopen'}", json=link)

    def reload(self) -> Json:
        return self._call("POST", "/v1/site/reload")

    def recurrences(self) -> Json:
        return self._call("GET", "/v1/recurring")

    def add_recurrence(self, recurrence: Json) -> Json:
        return self._call("POST", "/v1/recurring", json=recurrence)

    def remove_recurrence(self, name: str, cancel: bool) -> Json:
        path = f"/v1/recurring/{_segment(name)}"
        return self._call("DELETE", path, params={"cancel": cancel}, repeatable=False)

    def webhooks(self) -> Json:
        return self._call("GET", "/v1/webhooks")

    def add_webhook(self, webhook: Json) -> Json:
        return self._call("POST", "/v1/webhooks", json=webhook)

    def remove_webhook(self, name: str) -> Json:
        return self._call("DELETE", f"/v1/webhooks/{_segment(name)}", repeatable=False)

    def _call(self, method: str, path: str, **content: Any) -> Json:
        try:
            answer: Json = self.transport.call(method, path, **content)
        except UnicodeEncodeError as error:
            raise InputError(f"{error.object[:200]!r} is not valid Unicode text") from None
        return answer


def _segment(name: str) -> str:
    """Dots too are escaped, since `..` would be taken for a step up the path."""
    return quote(name, safe="", errors="surrogateescape").replace(".", "%2E")
