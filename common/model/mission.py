"""A mission with every value settled."""

from typing import Literal, get_args

from msgspec import Struct

from common.model.units import Amount, Finite, FourAmounts, Name, Positive, Time

OnInterrupt = Literal["hold", "retry"]
OnCancel = Literal["hold", "return"]
OnTimeout = Literal["wait", "later", "return"]
End = Literal["origin", "destination"]
Status = Literal["waiting", "assigned", "running", "done", "cancelled", "interrupted", "rejected"]
FINAL_STATUSES: frozenset[Status] = frozenset({"done", "cancelled", "rejected"})
OPEN_STATUSES: list[Status] = [name for name in get_args(Status) if name not in FINAL_STATUSES]
CONFIRM_TIMEOUT_S = 300.0


class Mission(Struct, frozen=True, kw_only=True, cache_hash=True, omit_defaults=True):
    id: Name
    requested: Time
    origin: Name
    destination: Name
    earliest_start: Time
    preferred_start: Time
    latest_start: Time
    due: Time
    latest_end: Time
    stops: tuple[Name, ...] = ()
    family: Name | None = None
    priority: Name | None = None
    weight: Amount = 1.0
    capability: Name | None = None
    service_s: Amount = 0.0
    energy_wh: Amount | None = None
    # c1, c2, d1 and d2 per minute late, with the priority's weight already in them.
    rates: tuple[Finite, Finite, Finite, Finite] = (1.0, 1.0, 1.0, 1.0)
    rewards: FourAmounts = (1.0, 1.0, 1.0, 1.0)
    on_interrupt: OnInterrupt = "hold"
    after: Name | None = None
    pinned_to: Name | None = None
    drop_s: Amount = 0.0
    # The room that it takes. With none, it has the robot to itself.
    load: Positive | None = None
    # The families that it never rides with, whichever of the two says so.
    apart_from: tuple[Name, ...] = ()
    on_cancel: OnCancel = "hold"
    confirm: tuple[End, ...] = ()
    confirm_wait_s: Amount = 0.0
    confirm_timeout_s: Positive = CONFIRM_TIMEOUT_S
    on_timeout: OnTimeout = "wait"

    @property
    def release(self) -> float:
        """The first moment at which it may start."""
        return max(self.earliest_start, self.requested)

    @property
    def is_urgent(self) -> bool:
        return self.weight > 1

    @property
    def is_in_place(self) -> bool:
        """Work in one place, with nothing to carry."""
        return self.origin == self.destination and not self.stops

    @property
    def route(self) -> tuple[str, ...]:
        return (self.origin, *self.stops, self.destination)
