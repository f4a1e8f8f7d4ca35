"""Candidate plans as matrices of part numbers: a row a position, a column a candidate.

The robot's own parts are numbered from 0 in their order, and those of other missions follow. The
next number is a blank, which fills out a shorter plan. Only plans that fit on the robot are listed.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from common.model.mission import Mission
from common.model.routing import Floats, Indices
from common.model.timing import clash
from common.model.vehicle import ROOM_TOLERANCE, Vehicle
from robot_agent.bidding.parts import Part, boards

# Small matrices take longer to build than to price, so they are kept.
CACHED_CELLS = 4096


class Cargo(NamedTuple):
    """All that decides which plans fit. Missions are numbered in the order of their first parts."""

    # By mission: the share of the robot that it takes.
    shares: tuple[float, ...]
    # By part: its mission, and the change in the number of loads on board.
    owners: tuple[int, ...]
    boards: tuple[int, ...]
    clashes: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, vehicle: Vehicle, parts: Sequence[Part]) -> "Cargo":
        changes = tuple(map(boards, parts))
        if not any(changes):
            return unshared(len(parts))
        numbers: dict[Mission, int] = {}
        owners = tuple([numbers.setdefault(part[0].mission, len(numbers)) for part in parts])
        shares = tuple(
            [min(vehicle.room_for(each) / vehicle.robot.capacity, 1.0) for each in numbers]
        )
        choosy = [(each, n) for each, n in numbers.items() if each.apart_from or each.after]
        clashes = ((n, m) for a, n in choosy for b, m in numbers.items() if n != m and clash(a, b))
        return cls(shares, owners, changes, tuple(clashes))

    def ends(self) -> tuple[Indices, Indices]:
        """By mission: its first part, or -1 if it is on board; and its last."""
        first, last = np.full((2, len(self.shares)), -1)
        for part, (owner, change) in enumerate(zip(self.owners, self.boards, strict=True)):
            if change >= 0:
                first[owner] = part
            last[owner] = part
        return first, last


@lru_cache(128)
def unshared(count: int) -> Cargo:
    """So many missions, each with the robot to itself."""
    return Cargo((1.0,) * count, tuple(range(count)), (0,) * count, ())


class Insertions(NamedTuple):
    """In groups: for no drop and then each drop, with nothing added and then with each mission."""

    orders: Indices
    # The column at which each group begins.
    begins: Indices


def insertions(
    cargo: Cargo, own: int, drops: tuple[int, ...], added: tuple[int, ...], reach: int
) -> Insertions:
    """Each added mission at each pair of positions with at most `reach` parts between.

    `own` counts parts; `drops` and `added` are missions. One of the robot's own is added only to
    the plan that has dropped it.
    """
    reach = min(reach, own) if any(cargo.boards) else 0
    small = (1 + len(drops)) * (len(added) + 1) * (own + 1) ** 2 * (reach + 1) <= CACHED_CELLS
    return (_cached_insertions if small else _insertions)(cargo, own, drops, added, reach)


def _insertions(
    cargo: Cargo, own: int, drops: tuple[int, ...], added: tuple[int, ...], reach: int
) -> Insertions:
    blank, (first, last) = len(cargo.owners), cargo.ends()
    extra = 2 if any(cargo.boards) else 1
    dropped, adding = np.array((-1, *drops)), np.array(added, dtype=np.intp)
    kept = np.array(cargo.owners[:own]) != dropped[:, None]
    bases = np.full((len(dropped), own + extra), blank)
    bases[:, :own] = np.sort(np.where(kept, np.arange(own), blank), axis=1)

    # To add nothing is to add a blank at the end.
    firsts, lasts = np.append(blank, first[adding]), np.append(blank, last[adding])
    is_pair = firsts != lasts
    fits = np.zeros((len(dropped), len(firsts), own + 1, reach + 1), dtype=np.bool_)
    peaks = _peaks(cargo, bases[:, : own + 1], first, adding, reach)
    fits[:, 1:] = peaks + np.array(cargo.shares)[adding, None, None] <= 1 + ROOM_TOLERANCE
    fits[:, 1:][(first[adding] < own) & (adding != dropped[:, None])] = False
    fits[:, ~is_pair, :, 1:], fits[:, 0, own, 0] = False, True
    base, mission, position, between = np.nonzero(fits)

    # Each pair of a base and a mission has a row of part numbers, which a pattern picks from.
    sources = np.empty((len(dropped), len(firsts), own + 3), dtype=np.intp)
    sources[..., :own] = bases[:, None, :own]
    sources[..., own], sources[..., own + 1], sources[..., -1] = firsts, lasts, blank
    groups = base * len(firsts) + mission
    patterns = _patterns(own, reach)[: own + extra, is_pair[mission] * (between + 1), position]
    begins = groups.searchsorted(np.arange(len(dropped) * len(firsts)))
    return Insertions(sources.take(patterns + groups * (own + 3)), begins)


_cached_insertions = lru_cache(1024)(_insertions)


def _peaks(cargo: Cargo, bases: Indices, first: Indices, adding: Indices, reach: int) -> Floats:
    """By base, added mission, position and parts between: how full the robot is at its fullest.

    A load that clashes with the added mission counts as filling it. Past the end is infinite.
    """
    shares = np.array(cargo.shares)[None]
    if cargo.clashes:
        clashing = np.zeros((len(cargo.shares),) * 2, dtype=np.bool_)
        one, other = np.array(cargo.clashes).T
        clashing[one, other] = clashing[other, one] = True
        shares = np.where(clashing[adding], 1.0, shares)
    changes, by_part = np.array(cargo.boards), shares[:, cargo.owners]
    steps, needs = np.zeros((2, len(shares), len(changes) + 1))
    steps[:, :-1], needs[:, :-1], needs[:, -1] = by_part * changes, by_part * (changes >= 0), inf
    steps = steps[:, bases]
    before = np.add.accumulate(steps, axis=2) - steps + shares[:, first < 0].sum(1)[:, None, None]
    during = before + needs[:, bases]
    before[..., 1:][during[..., :-1] == inf] = inf
    gaps = bases.shape[1]
    passed = np.minimum(np.arange(gaps)[:, None] + np.arange(reach), gaps - 1)
    levels = np.concatenate([before[..., None], during[..., passed]], axis=3)
    peaks: Floats = np.maximum.accumulate(levels, axis=3).swapaxes(0, 1)
    return peaks


@lru_cache(64)
def _patterns(own: int, reach: int) -> NDArray[np.int16]:
    """By slot, form and position. Form 0 has one new part; form n has two, with n - 1 between."""
    slot, form, position = np.ogrid[: own + 2, : reach + 2, : own + 1]
    second = np.where(form == 0, own + 2, position + form)
    old = slot - (slot > position) - (slot > second)
    pattern = np.where(slot == position, own, np.where(old < own, old, own + 2))
    # Narrow, since a growing plan leaves one of these in the cache for each length.
    return np.where(slot == second, own + 1, pattern).astype(np.int16)


def fitting(cargo: Cargo, orders: Indices) -> NDArray[np.bool_]:
    """Which of these orders of all the parts load before they unload, and fit on the robot."""
    first, last = cargo.ends()
    positions = np.argsort(orders, axis=0)
    on, off = np.where(first[:, None] < 0, -1, positions[first]), positions[last]
    fits = np.asarray((on <= off).all(axis=0))
    shares, changes = np.array(cargo.shares), np.array(cargo.boards)
    by_part = shares[list(cargo.owners)]
    after = np.add.accumulate((by_part * changes)[orders]) + shares[first < 0].sum()
    fullest = np.where(changes[orders] < 0, 0.0, after + (by_part * (changes == 0))[orders])
    fits &= fullest.max(axis=0) <= 1 + ROOM_TOLERANCE
    for one, other in cargo.clashes:
        if first[one] >= 0 or first[other] >= 0:
            fits &= (off[one] < on[other]) | (off[other] < on[one])
    return fits


@lru_cache(32)
def reorderings(own: int, reach: int) -> Indices:
    """The plan as it is, then each move of one or two parts, and each swap, within reach."""
    orders = {tuple(range(own)): None}
    for source in range(own):
        for target in range(max(0, source - reach), min(own, source + reach + 1)):
            order = list(range(own))
            order[source], order[target] = order[target], order[source]
            orders[tuple(order)] = None
            for length in (1, 2):
                order = list(range(own))
                block = order[source : source + length]
                del order[source : source + length]
                order[target:target] = block
                orders[tuple(order)] = None
    return np.array(list(orders)).T.copy()
