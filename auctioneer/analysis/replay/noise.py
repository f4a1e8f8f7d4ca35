"""Seeded slowness. A robot's stated speeds are its best, so noise never makes it quicker."""

import dataclasses
import random
from collections.abc import Callable

from msgspec.structs import replace

from common.model.site import Site

MAX_NOISE = 3.0
# The longest overrun, in multiples of `noise`. A bound lets robots keep their reserve for certain.
WORST_OVERRUN = 3.0


def noisy_paces(site: Site, noise: float, seed: int) -> Callable[[str], Callable[[], float]]:
    """A robot's draws go by its position in the site file, so that its name changes nothing."""
    positions = {robot: position for position, robot in enumerate(site.robots)}

    def pace_of(robot: str) -> Callable[[], float]:
        draws = random.Random(f"{seed}:{positions[robot]}")
        return lambda: 1.0 + noise * min(draws.expovariate(1.0), WORST_OVERRUN)

    return pace_of


def with_energy_margin(site: Site, noise: float) -> Site:
    margin = max(site.auction.energy_margin, noise * WORST_OVERRUN)
    return dataclasses.replace(site, auction=replace(site.auction, energy_margin=margin))
