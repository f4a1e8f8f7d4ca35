"""An operator's orders in an events file, as the core takes them."""

from collections.abc import Iterator, Sequence

from auctioneer.core.events import Close, Edit, Pause, Pin, Settle
from auctioneer.inputs.traces.events import FleetEvent
from common.files.problems import counted

REFUSALS_SHOWN = 3


def order_of(event: FleetEvent) -> Close | Pause | Edit | Pin | Settle:
    mission = event.mission or ""
    if event.link:
        return Close(event.link, closed=event.event == "close")
    if event.changes:
        return Edit(mission, event.changes)
    if event.action:
        return Settle(mission, event.action, event.origin)
    return Pin(mission, event.robot) if event.event == "pin" else Pause(event.event == "pause")


def about_refusals(refusals: Sequence[str]) -> Iterator[str]:
    """A replay is never quite the day that its events come from, so an order may come too late."""
    if refusals:
        more = "; ..." if len(refusals) > REFUSALS_SHOWN else ""
        listed = "; ".join(refusals[:REFUSALS_SHOWN]) + more
        yield f"{counted(len(refusals), 'event')} had no effect: {listed}"
