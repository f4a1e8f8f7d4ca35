"""Where requests have been coming from, as seen in the calls."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from common.model.mission import Mission
from common.model.vehicle import Vehicle

REMEMBERED = 200
LEAST_SEEN = 5
CANDIDATE_PLACES = 32


class Demand:
    def __init__(self) -> None:
        self._recent: dict[str, Mission] = {}

    def see(self, missions: Iterable[Mission]) -> None:
        for mission in missions:
            self._recent[mission.id] = mission
            if len(self._recent) > REMEMBERED:
                del self._recent[next(iter(self._recent))]

    def best_waiting_place(self, vehicle: Vehicle) -> str | None:
        """The origin with the least travel to the recent ones that this robot could have served."""
        index, capabilities = vehicle.map.index, (None, *vehicle.robot.capabilities)
        counts = Counter(
            mission.origin
            for mission in self._recent.values()
            if mission.capability in capabilities and mission.origin in index
        )
        if counts.total() < LEAST_SEEN:
            return None
        places, weights = zip(*counts.most_common(CANDIDATE_PLACES), strict=True)
        numbers = [index[place] for place in places]
        totals = vehicle.empty.table(numbers, np.array(numbers)) @ np.array(weights)
        return str(places[totals.argmin()]) if np.isfinite(totals.min()) else None
