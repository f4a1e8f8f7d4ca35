"""The robot's mission queue. Our entries carry a tag, by which a restarted agent knows them."""

from contextlib import suppress
from typing import Any, NamedTuple

from robot_agent.drivers.fields import Fields
from robot_agent.drivers.mir.api import Api, Missing

PREFIX = "auction: "
# The queue lists all that the robot has ever done, and gives details one entry at a time.
NEWEST = 20
MAX_TAG = 200


class Entry(NamedTuple):
    id: int
    # "live", "done" or "aborted".
    state: str
    # Empty for someone else's.
    tag: str = ""
    message: str = ""


class MissionQueue:
    def __init__(self, api: Api) -> None:
        self._api = api
        self._ended: dict[int, Entry] = {}

    def add(self, request: dict[str, Any], tag: str) -> Entry:
        # The robot may write over either of the two.
        tags = dict.fromkeys(("message", "description"), PREFIX + cut(tag))
        reply = Fields(self._api.ask("POST", "/mission_queue", request | tags))
        return Entry(reply.whole_number("id"), "live", tag)

    def entry(self, number: int) -> Entry:
        try:
            entry = self._api.one(f"/mission_queue/{number}")
        except Missing:
            return Entry(number, "aborted", message="it was taken off the queue")
        texts = entry.text("description"), entry.text("message")
        tag = next((text.removeprefix(PREFIX) for text in texts if text.startswith(PREFIX)), "")
        message = "" if texts[1].startswith(PREFIX) else entry.words("message")
        return Entry(number, _state(entry), tag, message)

    def recent(self) -> list[Entry]:
        """All that are live and the last to have ended, the newest first."""
        listed = sorted(
            ((e.whole_number("id"), _state(e)) for e in self._api.many("/mission_queue")),
            reverse=True,
        )
        known = self._ended
        entries = [
            known[number]
            if number in known and known[number].state == state
            else self.entry(number)
            for rank, (number, state) in enumerate(listed)
            if rank < NEWEST or state == "live"
        ]
        self._ended = {entry.id: entry for entry in entries if entry.state != "live"}
        return entries

    def find(self, tag: str) -> Entry | None:
        return next((entry for entry in self.recent() if entry.tag == cut(tag)), None)

    def remove(self, number: int) -> None:
        with suppress(Missing):
            self._api.ask("DELETE", f"/mission_queue/{number}")


def cut(tag: str) -> str:
    return tag[: MAX_TAG - len(PREFIX)]


def _state(entry: Fields) -> str:
    state = entry.text("state", None).lower()
    if state == "done":
        return state
    return "aborted" if state.startswith(("abort", "cancel", "fail", "invalid")) else "live"
