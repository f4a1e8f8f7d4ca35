"""One robot on one map: what each trip and stop takes of its time and battery."""

from functools import lru_cache
from itertools import accumulate, pairwise
from math import inf
from typing import Literal, NamedTuple

from common.model.learned import AS_STATED, CONFIRMING
from common.model.legs import Leg
from common.model.mission import Mission
from common.model.robot import Robot
from common.model.site import Rules
from common.model.site_map import SiteMap
from common.model.stops import Stop
from common.model.units import SECONDS_PER_HOUR

CACHED_JOBS = 2048
# Where robots may have to queue for a charger, each keeps this much standby above its reserve.
QUEUE_STANDBY_S = 1800.0
# The most that a mission waits for at a charger, beyond its own need, as a share of usable charge.
STOCK_SHARE = 0.25
# A robot charges this share more than a tour needs, or the least wait would send it back.
SPARE_SHARE = 0.01
# Rounding must not refuse loads that fill a robot exactly.
ROOM_TOLERANCE = 1e-9

# What a robot can be given. With `whole missions` it has one load too, and cannot wait on the way.
Handling = Literal["shared loads", "one load", "whole missions"]
# Places, each with the time at which a robot passes it.
Passings = tuple[tuple[str, float], ...]


class Job(NamedTuple):
    """A mission as this robot would do it, with nothing else on board."""

    duration_s: float
    work_wh: float
    # The draw from its first stop to its last.
    watts: float


def why_unfit(robot: Robot, handling: Handling, mission: Mission) -> str | None:
    """Why this robot could not do that mission on any map, if so."""
    if mission.capability and mission.capability not in robot.capabilities:
        return f"lacks the capability {mission.capability!r}"
    if mission.pinned_to not in (None, robot.id):
        return f"pinned to {mission.pinned_to}"
    if mission.load and mission.load > robot.capacity + ROOM_TOLERANCE:
        return f"a load of {mission.load:g} is too large for its capacity of {robot.capacity:g}"
    if mission.confirm and handling == "whole missions":
        return "it takes whole missions only, so it cannot wait for a person to confirm"
    return None


class Vehicle:
    def __init__(
        self, robot: Robot, site_map: SiteMap, rules: Rules, handling: Handling = "shared loads"
    ) -> None:
        self.robot = robot
        self.map = site_map
        self.rules = rules
        self.handling = handling
        self.empty = site_map.router(robot.speed_empty, "waits")
        self.loaded = site_map.router(robot.loaded_speed, "waits")
        # The same trips, were there no queues.
        self.unhindered = [
            site_map.router(self.speed(loaded=each), "paces") for each in (False, True)
        ]
        paces = site_map.learned.paces
        self.is_off_pace = paces != AS_STATED
        self._pace, self._extra_s = paces.overall, {(p, kind): s for p, kind, s in paces.stops_s}
        self.meets_queues = self.unhindered[0] is not self.empty
        self.chargers = site_map.chargers if robot.battery_wh and robot.charge_w else ()
        self.caution = 1 + rules.auction.energy_margin
        self.queue_wh = 0.0
        if any(charger.charger_capacity for charger in self.chargers):
            standby_wh = robot.power_w.standby * QUEUE_STANDBY_S / SECONDS_PER_HOUR
            self.queue_wh = min(standby_wh, (robot.capacity_wh - robot.reserve_wh) / 4)
        self.floor_wh = robot.reserve_wh + self.queue_wh
        self.most_stock_wh = STOCK_SHARE * (robot.capacity_wh - self.floor_wh)
        self.spare_wh = SPARE_SHARE * (robot.capacity_wh - self.floor_wh) if self.chargers else 0.0
        margin_s = rules.auction.set_off_margin_s
        self.margin_wh = robot.power_w.waiting * margin_s / SECONDS_PER_HOUR
        self.job = lru_cache(CACHED_JOBS)(self._job)
        self.unfit_for = lru_cache(CACHED_JOBS)(self._unfit_for)
        self.homing_wh = lru_cache(CACHED_JOBS)(self._homing_wh)

    def with_map(self, site_map: SiteMap) -> "Vehicle":
        return Vehicle(self.robot, site_map, self.rules, self.handling)

    def speed(self, *, loaded: bool) -> float:
        return self.robot.loaded_speed if loaded else self.robot.speed_empty

    def hops_s(self, leg: Leg, *, as_stated: bool = False) -> list[float]:
        """From each place of the leg to the next; by default at the pace that is learned."""
        speed, site_map = self.speed(loaded=bool(leg.loads)), self.map
        if leg.links:
            link_s = site_map.link_s if as_stated or not self.is_off_pace else site_map.expected_s
            return [link_s(link, speed) for link in leg.links]
        router = site_map.router(speed, "nothing" if as_stated else "paces")
        return [router.seconds(*pair) for pair in pairwise(leg.places)]

    def passing_times(self, leg: Leg, start: float, pace: float = 1.0) -> Passings:
        hops_s = self.hops_s(leg)
        times = [start + seconds * pace for seconds in accumulate(hops_s, initial=0.0)]
        return tuple(zip(leg.places, times, strict=True))

    def stop_times(self, stop: Stop) -> tuple[float, float]:
        """The wait for a person, and then the work, as they have lately been taking."""
        if not self.is_off_pace:
            return stop.confirm_s, stop.seconds
        extra_s = self._extra_s.get((stop.place, CONFIRMING), 0.0) if stop.confirm else 0.0
        work_s = stop.seconds * self._pace + self._extra_s.get((stop.place, stop.kind), 0.0)
        return max(stop.confirm_s + extra_s, 0.0), max(work_s, 0.0)

    def room_for(self, mission: Mission) -> float:
        shares = mission.load and self.handling == "shared loads"
        return mission.load or 0.0 if shares else self.robot.capacity

    def empty_wh(self, trip_s: float) -> float:
        return self.robot.power_w.empty * trip_s / SECONDS_PER_HOUR if trip_s < inf else inf

    def trip_w(self, towards: Stop | None, *, loaded: bool) -> float:
        if not loaded:
            return self.robot.power_w.empty
        if towards is None or towards.is_first:
            return self.robot.power_w.loaded
        return self.job(towards.mission).watts

    def stop_wh(self, stop: Stop) -> float:
        job = self.job(stop.mission)
        if not job.duration_s:
            return job.work_wh * stop.is_first
        return job.watts * stop.seconds / SECONDS_PER_HOUR

    def _job(self, mission: Mission) -> Job:
        duration_s = inf
        if all(place in self.map.index for place in mission.route):
            duration_s = mission.service_s + mission.drop_s
            for start, end in pairwise(mission.route):
                duration_s += self.loaded.seconds(start, end)
        if mission.energy_wh is not None:
            watts = mission.energy_wh / duration_s * SECONDS_PER_HOUR if duration_s else 0.0
            return Job(duration_s, mission.energy_wh, watts)
        watts = self.robot.power_w.loaded
        return Job(duration_s, watts * duration_s / SECONDS_PER_HOUR if watts else 0.0, watts)

    def reaches_charger(self, place: str, site_map: SiteMap) -> bool:
        """True as well of a robot that never charges."""
        router = site_map.router(self.robot.speed_empty)
        return min((router.seconds(place, c.name) for c in self.chargers), default=0.0) < inf

    def _homing_wh(self, place: str) -> float:
        """To the nearest charger. While closures cut it off from all, its charge is for work."""
        trip_s = min((self.empty.seconds(place, c.name) for c in self.chargers), default=0.0)
        return self.empty_wh(trip_s) if trip_s < inf else 0.0

    def _unfit_for(self, mission: Mission) -> str | None:
        """Why no order of missions would let this robot do that one, if so."""
        if reason := why_unfit(self.robot, self.handling, mission):
            return reason
        if self.job(mission).duration_s == inf:
            if unknown := [place for place in mission.route if place not in self.map.index]:
                return f"no path: {unknown[0]!r} is not on the map"
            return f"no path from {mission.origin} to {mission.destination}"
        if self.chargers and not self.reaches_charger(mission.destination, self.map.all_open):
            return f"no path from {mission.destination} to a charger"
        return None
