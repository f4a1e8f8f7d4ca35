"""Puts each new alert on record, so that it is sent and retried like any other event."""

import asyncio
import time

from auctioneer.core.records import Note
from auctioneer.server.api.alert_causes import Kind, causes
from auctioneer.server.daemon.handle import DaemonHandle

LOOK_EVERY_S = 1.0
# However many missions are open, looking takes no more than this share of the time.
MOST_BUSY = 0.05
# An alert that comes back sooner is the same one, and must not page anybody again.
FORGET_AFTER_S = 60.0
# The wording of these drifts as they last.
DRIFTING: set[Kind] = {"late", "no_bidder", "battery_low", "overdue"}


async def note_alerts(daemon: DaemonHandle) -> None:
    seen_at: dict[object, float] = {}
    while True:
        began = time.monotonic()
        standing = _standing(daemon)
        rest_s = max(LOOK_EVERY_S, (time.monotonic() - began) / MOST_BUSY)
        if new := [note for key, note in standing.items() if key not in seen_at]:
            await asyncio.wrap_future(daemon.put_on_record(new))
        seen_at = {key: at for key, at in seen_at.items() if began - at < FORGET_AFTER_S}
        seen_at |= dict.fromkeys(standing, began)
        await asyncio.sleep(rest_s)


def _standing(daemon: DaemonHandle) -> dict[object, Note]:
    return {
        (kind, mission or robot, None if kind in DRIFTING else text): Note(
            at=0, kind="alert", alert=kind, mission=mission, robot=robot, text=text
        )
        for kind, mission, robot, text in causes(daemon)
    }
