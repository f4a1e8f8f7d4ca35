"""One robot on one map: what each trip and mission takes of its time and battery."""

from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import NamedTuple

from common.model.mission import Mission
from common.model.robot import Robot
from common.model.site import Rules
from common.model.site_map import SiteMap
from common.model.units import SECONDS_PER_HOUR

CACHED_JOBS = 2048
# Where robots may have to queue for a charger, each keeps this much standby above its reserve.
QUEUE_STANDBY_S = 1800.0
# The most that a mission waits for at a charger, beyond its own need, as a share of usable charge.
STOCK_SHARE = 0.25


class Job(NamedTuple):
    """A mission as this robot would do it."""

    mission: Mission
    release: float
    duration_s: float
    work_wh: float
    # From the destination to the nearest charger: 0 if the robot never charges, else maybe inf.
    homing_wh: float


class Vehicle:
    def __init__(self, robot: Robot, site_map: SiteMap, rules: Rules) -> None:
        self.robot = robot
        self.map = site_map
        self.rules = rules
        self.empty = site_map.router(robot.speed_empty)
        self.loaded = site_map.router(robot.loaded_speed)
        self.chargers = site_map.chargers if robot.battery_wh and robot.charge_w else ()
        self.caution = 1 + rules.auction.energy_margin
        self.queue_wh = 0.0
        if any(charger.charger_capacity for charger in self.chargers):
            standby_wh = robot.power_w.standby * QUEUE_STANDBY_S / SECONDS_PER_HOUR
            self.queue_wh = min(standby_wh, (robot.capacity_wh - robot.reserve_wh) / 4)
        self.floor_wh = robot.reserve_wh + self.queue_wh
        self.most_stock_wh = STOCK_SHARE * (robot.capacity_wh - self.floor_wh)
        margin_s = rules.auction.set_off_margin_s
        self.margin_wh = robot.power_w.waiting * margin_s / SECONDS_PER_HOUR
        self.job = lru_cache(CACHED_JOBS)(self._job)
        self.unfit_for = lru_cache(CACHED_JOBS)(self._unfit_for)
        self.homing_wh = lru_cache(CACHED_JOBS)(self._homing_wh)

    def empty_wh(self, trip_s: float) -> float:
        return self.robot.power_w.empty * trip_s / SECONDS_PER_HOUR if trip_s < inf else inf

    def _job(self, mission: Mission) -> Job:
        duration_s = mission.service_s
        for start, end in pairwise(mission.route):
            duration_s += self.loaded.seconds(start, end)
        work_wh = mission.energy_wh
        if work_wh is None:
            loaded_w = self.robot.power_w.loaded
            work_wh = loaded_w * duration_s / SECONDS_PER_HOUR if loaded_w else 0.0
        # A robot that loses the mission at its origin must reach a charger from there too.
        homing_wh = max(
            self.homing_wh(mission.destination), self.homing_wh(mission.origin) - work_wh
        )
        return Job(mission, mission.release, duration_s, work_wh, homing_wh)

    def _homing_wh(self, place: str) -> float:
        trips_s = (self.empty.seconds(place, charger.name) for charger in self.chargers)
        return self.empty_wh(min(trips_s, default=0.0))

    def _unfit_for(self, mission: Mission) -> str | None:
        """Why no order of missions would let this robot do that one, if so."""
        if mission.capability and mission.capability not in self.robot.capabilities:
            return f"lacks the capability {mission.capability!r}"
        if mission.pinned_to not in (None, self.robot.id):
            return f"pinned to {mission.pinned_to}"
        try:
            job = self.job(mission)
        except KeyError as unknown:
            return f"no path: {unknown} is not on the map"
        if job.duration_s == inf:
            return f"no path from {mission.origin} to {mission.destination}"
        if job.homing_wh == inf:
            return f"no path from {mission.destination} to a charger"
        return None
