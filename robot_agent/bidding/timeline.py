"""When each part of many plans would end. A row is a position, a column a plan."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from common.model.routing import Floats, Indices, Router
from robot_agent.bidding.facts import DURATION, NO_PATH_S, SOONEST_END


class Timeline(NamedTuple):
    """In seconds after the outset, a part ends at `busy + push`."""

    busy: Floats
    push: Floats


def timeline(facts: Floats, approaches_s: Floats) -> Timeline:
    """Waiting for a release pushes back that part and all later ones: a running maximum."""
    busy = np.add.accumulate(approaches_s + facts[DURATION])
    return Timeline(busy, np.maximum.accumulate(np.maximum(facts[SOONEST_END] - busy, 0.0)))


class Trips:
    """The trip to each part of each plan."""

    def __init__(
        self, origins: Sequence[int], ends: Sequence[int], orders: Indices, aboard: Floats | None
    ) -> None:
        """`ends` closes with the outset's place. `aboard` counts the loads, if there can be any."""
        self.origins, self.ends, self.orders, self.aboard = origins, ends, orders, aboard
        # The blank's row does for the outset: no trip from a blank leads to a part.
        count = len(origins)
        self._targets = np.array((*origins, ends[-1]))
        self._cells = orders.copy()
        self._cells[0] += count * (count + 1)
        self._cells[1:] += orders[:-1] * (count + 1)

    def seconds(self, empty: Router, loaded: Router) -> Floats:
        if self.aboard is None or empty is loaded:
            return self._by(empty)
        return np.where(self.aboard > 0, self._by(loaded), self._by(empty))

    def _by(self, router: Router) -> Floats:
        seconds = router.table(self.ends, self._targets)
        np.minimum(seconds, NO_PATH_S, out=seconds)
        seconds[:, -1] = 0.0
        return seconds.take(self._cells)
