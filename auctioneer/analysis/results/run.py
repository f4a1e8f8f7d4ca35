"""What happened in a replay or a live fleet, or what a plan proposes."""

from dataclasses import dataclass, field
from typing import NamedTuple

from common.model.learned import NOTHING_LEARNED, Learned
from common.model.mission import Mission, Status
from common.model.site import Site


class Outcome(NamedTuple):
    mission: Mission
    status: Status
    robot: str | None = None
    start: float | None = None
    end: float | None = None
    reason: str = ""


class Move(NamedTuple):
    """A completed empty trip."""

    robot: str
    origin: str
    destination: str
    start: float
    end: float


class Stay(NamedTuple):
    """Time spent in one place: on a charger, or waiting at an origin."""

    robot: str
    place: str
    start: float
    end: float


class Crossing(NamedTuple):
    """One passage through a shared way. The robot queued from `asked` to `start`."""

    robot: str
    way: str
    origin: str
    destination: str
    asked: float
    start: float
    end: float


class EnergyUse(NamedTuple):
    """A robot's work in one budget period, or in the part of it that the run covered."""

    robot: str
    start: float
    end: float
    work_wh: float
    # What the budget allowed by `end`; infinite for a robot with none.
    allowed_wh: float


@dataclass(frozen=True, kw_only=True)
class Run:
    site: Site
    # The replay policy or planning method.
    method: str
    # Whether times are Unix times, to be written as date-times in the site's zone.
    dated: bool
    # One for each mission, in the order of the trace.
    outcomes: list[Outcome]
    # Time on board that no outcome shows: an attempt that broke off, or a load taken back.
    attempts: list[Outcome] = field(default_factory=list)
    # For a live fleet, the time that was asked about.
    period: tuple[float, float] | None = None
    moves: list[Move] = field(default_factory=list)
    charges: list[Stay] = field(default_factory=list)
    waits: list[Stay] = field(default_factory=list)
    passages: list[Crossing] = field(default_factory=list)
    # Waits for a person to confirm, and the start and end of each pause of the fleet.
    confirmations: list[Stay] = field(default_factory=list)
    pauses: list[tuple[float, float]] = field(default_factory=list)
    # What the robots planned with at the end, beyond the site file.
    learned: Learned = NOTHING_LEARNED
    # The run's energy cost is the penalty on each of these, summed.
    energy: list[EnergyUse] = field(default_factory=list)
    # Further keys for summary.json, such as `optimal` and `solve_s`.
    extra_figures: dict[str, bool | float | str | None] = field(default_factory=dict)
    # For each robot with a battery, the least that it ever held.
    lowest_charge_wh: dict[str, float] = field(default_factory=dict)
    # What the figures rest on that the files did not say, each with the option that changes it.
    assumptions: list[str] = field(default_factory=list)
