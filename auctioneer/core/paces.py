"""A running estimate of what legs and stops take, from the robots' own timings.

Each timing moves the estimate a bounded step towards itself, so no one freak trip can upset it.
"""

from itertools import pairwise

from common.model.learned import CONFIRMING, Paces
from common.model.site_map import SiteMap
from common.wire.observations import Timing

# The share of a timing's error that is taken on: overall, and for its own links or stop.
OVERALL_GAIN = 0.06
LOCAL_GAIN = 0.15
# The most error that counts: as a share of the time expected, and at a stop in seconds. The low
# bound keeps the overall pace that of most trips, whatever a few slow corridors do.
LARGEST_OVERALL_ERROR = 0.2
LARGEST_ERROR = 0.5
LARGEST_ERROR_S = 60.0
# In a shorter step, the time to start and to report swamps the rest.
SHORTEST_S = 5.0
# Less than this from the site file, or from what robots were last told, is not worth telling.
NOTABLE_OVERALL = 0.04
NOTABLE_LINK = 0.25
NOTABLE_STOP_S = 20.0
LEAST_FACTOR, MOST_FACTOR = 0.25, 10.0


class PaceEstimate:
    def __init__(self, site_map: SiteMap, told: Paces) -> None:
        self._map = site_map
        self._overall = told.overall
        self._links = {(one, other): factor for one, other, factor in told.links}
        self._stops_s = {(place, kind): seconds for place, kind, seconds in told.stops_s}

    def take(self, timing: Timing) -> None:
        if not all(place in self._map.index for place in timing.places):
            return
        if timing.stop and timing.places and timing.stated_s:
            self._take_stop((timing.places[0], timing.stop), timing.stated_s[0], timing.took_s)
        elif len(timing.places) == len(timing.stated_s) + 1:
            self._take_leg(timing)

    def _take_stop(self, key: tuple[str, str], stated_s: float, took_s: float) -> None:
        is_work, extra_s = key[1] != CONFIRMING, self._stops_s.get(key, 0.0)
        error_s = took_s - (stated_s * self._overall if is_work else stated_s) - extra_s
        if is_work and stated_s >= SHORTEST_S:
            self._correct_overall(stated_s, took_s)
        self._stops_s[key] = extra_s + LOCAL_GAIN * _within(error_s, LARGEST_ERROR_S)

    def _take_leg(self, timing: Timing) -> None:
        """Its error is laid on its links in proportion to their times."""
        pairs = [(min(pair), max(pair)) for pair in pairwise(timing.places)]
        hops = zip(pairs, timing.stated_s, strict=True)
        hops_s = [seconds * self._links.get(pair, 1.0) for pair, seconds in hops]
        if (total_s := sum(hops_s)) < SHORTEST_S:
            return
        error = timing.took_s / (total_s * self._overall) - 1
        self._correct_overall(sum(timing.stated_s), timing.took_s)
        spread = sum(seconds**2 for seconds in hops_s) / total_s
        for pair, seconds in zip(pairs, hops_s, strict=True) if self._map.layout.links else ():
            step = LOCAL_GAIN * _within(error * seconds / spread, LARGEST_ERROR)
            self._links[pair] = _bounded(self._links.get(pair, 1.0) * (1 + step))

    def _correct_overall(self, stated_s: float, took_s: float) -> None:
        error = _within(took_s / (stated_s * self._overall) - 1, LARGEST_OVERALL_ERROR)
        self._overall = _bounded(self._overall * (1 + OVERALL_GAIN * error))

    def news(self, told: Paces) -> Paces:
        """What robots should now plan with: `told`, but for what has moved notably."""
        overall = told.overall
        if abs(self._overall / overall - 1) > NOTABLE_OVERALL:
            overall = round(self._overall, 3)
        told_links = {(one, other): factor - 1 for one, other, factor in told.links}
        links = _notable({key: f - 1 for key, f in self._links.items()}, told_links, NOTABLE_LINK)
        told_stops = {(place, kind): seconds for place, kind, seconds in told.stops_s}
        stops_s = _notable(self._stops_s, told_stops, NOTABLE_STOP_S)
        return Paces(
            overall,
            tuple((*key, round(1 + excess, 2)) for key, excess in links),
            tuple((*key, float(round(seconds))) for key, seconds in stops_s),
        )


Key = tuple[str, str]


def _notable(
    now: dict[Key, float], told: dict[Key, float], least: float
) -> list[tuple[Key, float]]:
    """One that has been told is kept up to date in half steps, until it has nearly gone."""
    notable = []
    for key, value in sorted(now.items()):
        if key in told and abs(value) > least / 2:
            notable.append((key, value if abs(value - told[key]) > least / 2 else told[key]))
        elif abs(value) > least:
            notable.append((key, value))
    return notable


def _within(value: float, limit: float) -> float:
    return max(-limit, min(value, limit))


def _bounded(factor: float) -> float:
    return max(LEAST_FACTOR, min(factor, MOST_FACTOR))
