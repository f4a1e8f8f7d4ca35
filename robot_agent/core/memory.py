"""What an agent must still know after its own restart."""

from msgspec import Struct

from common.model.mission import Mission
from common.model.stops import Stop, return_stop, stops_of
from common.wire.attempts import Recollection, Report, Served, Ticket

MEMORY_VERSION = 2


class Attempt(Struct, frozen=True, omit_defaults=True):
    ticket: Ticket
    mission: Mission
    start: float
    # How many stops earlier attempts served, and those of this one.
    taken_on_at: int = 0
    served: tuple[Served, ...] = ()
    # The next stop has been begun, so it must never be begun again.
    acting: bool = False
    # The driver was given the whole mission.
    whole: bool = False
    # The load is on its way back to the origin.
    back: bool = False

    @property
    def stops_served(self) -> int:
        return self.served[-1].number + 1 if self.served else self.taken_on_at

    @property
    def stops_left(self) -> tuple[Stop, ...]:
        if self.back:
            return (return_stop(self.mission),)
        return stops_of(self.mission)[self.stops_served :]


class Memory(Struct, frozen=True, kw_only=True):
    version: int = MEMORY_VERSION
    robot: str
    session: str
    place: str | None = None
    charge_wh: float | None = None
    period_start: float = 0.0
    spent_wh: float = 0.0
    asking: Ticket | None = None
    attempts: tuple[Attempt, ...] = ()
    reports: tuple[Report, ...] = ()
    recollection: Recollection | None = None
