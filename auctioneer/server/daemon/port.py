"""What the loop needs of its socket."""

from collections.abc import Iterable
from typing import Protocol

from auctioneer.core.events import Received, Send


class Port(Protocol):
    def listen(self, wait_s: float) -> tuple[list[str], Iterable[Received]]:
        """Wait for news or the bell. Gives the robots whose keys are revoked, and the messages."""

    def send(self, outgoing: Send) -> None: ...
