"""When each part of many plans would end. A row is a position, a column a plan."""

import numpy as np

from common.model.routing import Floats, Indices, Router
from robot_agent.bidding.facts import NO_PATH_S


def end_times(busy_s: Floats, soonest_ends: Floats) -> Floats:
    """In seconds after the outset. A row at a time is several times quicker than `accumulate`."""
    ends = busy_s.copy()
    before = None
    for row, soonest in zip(ends, soonest_ends, strict=True):
        if before is not None:
            row += before
        before = np.maximum(row, soonest, out=row)
    return ends


class Trips:
    """The trip to each part of each plan."""

    def __init__(
        self, origins: Indices, ends: Indices, orders: Indices, aboard: Floats | None
    ) -> None:
        """The places close with the blank's. `aboard` counts the loads, if there can be any."""
        self.origins, self.ends, self.orders, self.aboard = origins, ends, orders, aboard
        # The blank's row does for the outset: no trip from a blank leads to a part.
        count = len(origins)
        self._cells = np.empty_like(orders)
        self._cells[0] = (count - 1) * count
        np.multiply(orders[:-1], count, out=self._cells[1:])
        self._cells += orders

    def seconds(self, empty: Router, loaded: Router) -> Floats:
        if self.aboard is None or empty is loaded:
            return self._by(empty)
        return np.where(self.aboard > 0, self._by(loaded), self._by(empty))

    def _by(self, router: Router) -> Floats:
        return self.pick(trip_table(router, self.origins, self.ends))

    def pick(self, seconds: Floats) -> Floats:
        return seconds.take(self._cells)


def trip_table(router: Router, origins: Indices, ends: Indices) -> Floats:
    """From each part to each part. The last is the blank, to which there is no way to go."""
    seconds = router.table(ends, origins)
    np.minimum(seconds, NO_PATH_S, out=seconds)
    seconds[:, -1] = 0.0
    return seconds
