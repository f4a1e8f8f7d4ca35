"""A stretch of a trip that a robot drives with no wait on the way."""

from dataclasses import dataclass

from common.model.layout import Link
from common.model.stops import Stop


@dataclass(frozen=True)
class Leg:
    # From where the robot stands to the next place where it may have to wait.
    places: tuple[str, ...]
    # The rest of the trip as it is now planned. The robot has no leave to drive it yet.
    ahead: tuple[str, ...] = ()
    # The ids of the missions on board.
    loads: tuple[str, ...] = ()
    # What the trip is for; None on the way to a charger or a parking place.
    stop: Stop | None = None
    # The link from each place to the next, on a map that has links. Two may join the same places.
    links: tuple[Link, ...] = ()

    @property
    def end(self) -> str:
        return self.places[-1]

    @property
    def target(self) -> str:
        return self.ahead[-1] if self.ahead else self.end
