"""Candidate sequences as matrices of mission numbers: a row a position, a column a candidate.

The robot's own missions are numbered from 0 in their order, and the others follow. The next
number is a blank, which fills out a shorter sequence.
"""

from functools import lru_cache

import numpy as np

from common.model.routing import Indices

# Small matrices take longer to build than to price, so they are kept.
CACHED_CELLS = 2048


def exchanges(own: int, drops: tuple[int, ...], others: int) -> Indices:
    """The sequence as it is, then less each of `drops`: first alone, then with each other mission.

    The columns are those 1 + len(drops) sequences, then for each of them, each other mission at
    each of own + 1 positions.
    """
    small = (1 + len(drops)) * (others + 1) * (own + 1) ** 2 <= CACHED_CELLS
    return (_cached_exchanges if small else _exchanges)(own, drops, others)


def _exchanges(own: int, drops: tuple[int, ...], others: int) -> Indices:
    slots = np.arange(own + 1)
    dropped = np.array([own, *drops])
    kept = slots[:, None] + (slots[:, None] >= dropped)
    kept[kept >= own] = own + others
    positions = np.minimum(slots, own - (dropped < own)[:, None])[:, None, :]
    slot = slots[:, None, None, None]
    shifted = np.where(slot < positions, kept[:, :, None, None], kept[slots - 1][:, :, None, None])
    added = np.where(slot == positions, own + np.arange(others)[:, None], shifted)
    return np.concatenate([kept, added.reshape(own + 1, -1)], axis=1)


_cached_exchanges = lru_cache(256)(_exchanges)


@lru_cache(32)
def reorderings(own: int, reach: int) -> Indices:
    """The sequence as it is, then each move of one or two missions, and each swap, within reach."""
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
