"""Everything that a site file says."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

from msgspec import Meta, Struct, structs

from common.model.mission import CONFIRM_TIMEOUT_S, End, OnCancel, OnInterrupt, OnTimeout
from common.model.robot import Robot
from common.model.shifts import Shift
from common.model.site_map import SiteMap
from common.model.units import Amount, FourAmounts, Name, Positive

Criterion = Literal["continuous", "step"]


class Objective(Struct, frozen=True, kw_only=True):
    criterion: Criterion = "continuous"
    rejection_cost: Amount | None = None
    energy_cost: Amount = 0.0
    # What a bid adds for each minute of waiting for a shared way, since its ride delays others.
    queue_cost: Amount = 1.0
    period_s: Annotated[float, Meta(ge=1, le=1e9)] = 10800.0


class AuctionSettings(Struct, frozen=True, kw_only=True):
    bid_timeout_s: Positive = 1.0
    robot_timeout_s: Positive = 90.0
    # How much earlier than just in time a robot sets off.
    set_off_margin_s: Amount = 0.0
    # The share by which a robot overestimates what its plan takes from the battery.
    energy_margin: Annotated[float, Meta(ge=0, le=10)] = 0.0
    reauction_on_delay: bool = True
    # Whether plans count what legs, stops and queues have really been taking.
    learn_times: bool = True
    # Failures after which a mission goes to an operator, not to yet another robot.
    max_failures: Annotated[int, Meta(ge=1)] = 3


class Family(Struct, frozen=True, kw_only=True):
    capability: Name | None = None
    service_s: Amount = 0.0
    early_s: Amount = 0.0
    start_grace_s: Amount = 0.0
    end_slack_s: Amount = 0.0
    end_grace_s: Amount = 0.0
    penalties: FourAmounts = (1.0, 1.0, 1.0, 1.0)
    rewards: FourAmounts = (1.0, 1.0, 1.0, 1.0)
    on_interrupt: OnInterrupt = "hold"
    drop_s: Amount = 0.0
    load: Amount | None = None
    apart_from: tuple[Name, ...] = ()
    # With the load on board: stop and ask an operator, or take it back to the origin.
    on_cancel: OnCancel = "hold"
    confirm: tuple[End, ...] = ()
    # How long a person usually takes to confirm: plans allow for it, and a replay waits so long.
    confirm_wait_s: Amount = 0.0
    confirm_timeout_s: Positive = CONFIRM_TIMEOUT_S
    # With no confirmation in time: go on waiting, try again later, or take the load back.
    on_timeout: OnTimeout = "wait"


class Rules(Struct, frozen=True, kw_only=True):
    """What a robot must know of the site, beside its map, to price a sequence."""

    objective: Objective = Objective()
    auction: AuctionSettings = AuctionSettings()
    # Budget periods count from midnight in this zone; with None, from time 0.
    period_zone: Name | None = None


@dataclass(frozen=True, kw_only=True)
class Site:
    map: SiteMap
    name: str = ""
    timezone: str = "UTC"
    objective: Objective = field(default_factory=Objective)
    auction: AuctionSettings = field(default_factory=AuctionSettings)
    priorities: dict[str, float] = field(default_factory=dict)
    families: dict[str, Family] = field(default_factory=dict)
    robots: dict[str, Robot] = field(default_factory=dict)
    # The speed of the trip in a mission's nominal duration, from which missing dates are derived.
    nominal_speed: float = 1.0
    # For replays, by robot; one that is not here always works.
    shifts: dict[str, tuple[Shift, ...]] = field(default_factory=dict)
    # What reading the files had to assume.
    notes: tuple[str, ...] = ()
    # A byte for each pair in `map.layout.distances`, row by row: 1 where the file gave none.
    filled_pairs: bytes = b""

    def with_criterion(self, criterion: Criterion | None) -> "Site":
        """None keeps the site's own."""
        chosen = criterion or self.objective.criterion
        return replace(self, objective=structs.replace(self.objective, criterion=chosen))

    def rules(self, *, dated: bool) -> Rules:
        """`dated` says that times are Unix times, not seconds from a trace's zero."""
        zone = self.timezone if dated else None
        return Rules(objective=self.objective, auction=self.auction, period_zone=zone)
