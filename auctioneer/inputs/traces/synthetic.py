"""Seeded synthetic demand for a site."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from random import Random
from typing import Literal
from zoneinfo import ZoneInfo

from common.errors import InputError
from common.files.names import Names
from common.files.stamps import DAY_S
from common.files.times import wall_time_s
from common.model.request import MissionRequest
from common.model.site import Site

Shape = Literal["even", "peaks", "daily"]

# Made up to look like a ward's day: morning rounds, noon, and a smaller evening peak.
DAILY_PROFILE = (2, 1, 1, 1, 1, 2, 5, 9, 12, 12, 10, 10, 9, 8, 9, 9, 8, 8, 7, 6, 5, 4, 3, 2)
# Each peak is this share of the time between peaks, and this many times as busy as the rest.
PEAK_WIDTH, PEAK_HEIGHT = 0.2, 6.0
STEPS = 10_000
MAX_DRAWS = 20


@dataclass(frozen=True, kw_only=True)
class Demand:
    missions: int
    duration_s: float
    shape: Shape = "even"
    start: float = 0.0
    # Whether `start` is a Unix time, so that a daily profile follows the site's clock.
    dated: bool = False
    peaks: int = 2
    # Weights for equal parts of the day, from midnight.
    profile: tuple[float, ...] = DAILY_PROFILE
    # From a request to its preferred start; with None, missions are wanted at once.
    notice_s: float | None = None
    # Weights by name; with none, the site decides.
    families: dict[str, float] = field(default_factory=dict)
    priorities: dict[str, float] = field(default_factory=dict)
    origins: dict[str, float] = field(default_factory=dict)
    destinations: dict[str, float] = field(default_factory=dict)


def generate_requests(site: Site, demand: Demand, seed: int) -> list[MissionRequest]:
    draw, count = Random(seed), demand.missions
    times = _arrivals(site, demand, draw)
    families = _checked("family", demand.families, site.families) or _served_families(site)
    # The more a priority weighs, the rarer it is.
    priorities = _checked("priority", demand.priorities, site.priorities) or {
        name: 1 / max(weight, 1.0) for name, weight in site.priorities.items()
    }
    columns = zip(
        times,
        _drawn(families, count, draw),
        _drawn(priorities, count, draw),
        _trips(site, demand, draw),
        strict=True,
    )
    return [
        MissionRequest(
            id=f"m{number:0{max(4, len(str(count)))}}",
            requested=at,
            family=family,
            priority=priority,
            origin=origin,
            destination=destination,
            preferred_start=None if demand.notice_s is None else at + demand.notice_s,
        )
        for number, (at, family, priority, (origin, destination)) in enumerate(columns, 1)
    ]


def _arrivals(site: Site, demand: Demand, draw: Random) -> list[float]:
    """A Poisson process of the shape's intensity, given the number of arrivals."""
    steps = max(STEPS, math.ceil(demand.duration_s / 300))
    step_s, zone = demand.duration_s / steps, ZoneInfo(site.timezone)

    def intensity(share: float) -> float:
        if demand.shape == "peaks":
            return PEAK_HEIGHT if abs(share * demand.peaks % 1 - 0.5) < PEAK_WIDTH / 2 else 1.0
        if demand.shape == "even":
            return 1.0
        at = demand.start + share * demand.duration_s
        clock_s = (wall_time_s(at, zone) if demand.dated else at) % DAY_S
        return demand.profile[int(clock_s / DAY_S * len(demand.profile))]

    weights = [intensity((step + 0.5) / steps) for step in range(steps)]
    if not any(weights):
        raise InputError("the profile is 0 all through that time; change it, or the start")
    chosen = draw.choices(range(steps), weights, k=demand.missions)
    return sorted(demand.start + math.floor((step + draw.random()) * step_s) for step in chosen)


def _checked(kind: str, weights: dict[str, float], known: Iterable[str]) -> dict[str, float]:
    names = Names(kind, known)
    if weights and not any(weights.values()):
        raise InputError(f"every {kind} given has the weight 0; raise one")
    return {names.find(name): weight for name, weight in weights.items()}


def _served_families(site: Site) -> dict[str, float]:
    """In proportion to the robots that can serve each."""
    able = Counter(name for robot in site.robots.values() for name in robot.capabilities)
    weights = {
        name: float(able[family.capability] if family.capability else len(site.robots))
        for name, family in site.families.items()
    }
    return weights if any(weights.values()) else dict.fromkeys(weights, 1.0)


def _drawn(weights: dict[str, float], count: int, draw: Random) -> Sequence[str | None]:
    return (
        draw.choices(list(weights), list(weights.values()), k=count) if weights else [None] * count
    )


def _trips(site: Site, demand: Demand, draw: Random) -> list[tuple[str, str]]:
    usual = dict.fromkeys(_working_places(site), 1.0)
    origins = _checked("place", demand.origins, site.map.index) or usual
    destinations = _checked("place", demand.destinations, site.map.index) or usual
    starts, ends = list(origins), list(destinations)
    start_weights, end_weights = (list(accumulate(w.values())) for w in (origins, destinations))
    trips = []
    for origin in draw.choices(starts, cum_weights=start_weights, k=demand.missions):
        for _ in range(MAX_DRAWS):
            destination = draw.choices(ends, cum_weights=end_weights)[0]
            if destination != origin or len(ends) == 1:
                break
        trips.append((origin, destination))
    return trips


def _working_places(site: Site) -> list[str]:
    """Those that some robot can reach, less the chargers and those where none may stop."""
    router = site.map.router(1.0)
    stops = [place for place in site.map.layout.places if not place.inside]
    places = [place.name for place in stops if not place.charger]
    reached = {
        name
        for home in {robot.place for robot in site.robots.values()}
        for name in places
        if math.isfinite(router.seconds(home, name))
    }
    return [name for name in places if name in reached] or places or [p.name for p in stops]
