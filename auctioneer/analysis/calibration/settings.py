"""The values of a site that can be fitted, and the times that they predict."""

import dataclasses
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from statistics import median_low
from typing import Literal, NamedTuple

import numpy as np
from msgspec.structs import replace

from auctioneer.analysis.calibration.observations import Observation
from common.model.robot import Robot
from common.model.routing import Floats
from common.model.site import Site
from common.model.site_map import SiteMap


class Setting(NamedTuple):
    key: Literal["speed_loaded", "speed_empty", "service_s", "delay_s"]
    name: str
    # The robots or the numbers of the links that it applies to.
    robots: tuple[str, ...] = ()
    links: tuple[int, ...] = ()

    @property
    def is_speed(self) -> bool:
        return self.key.startswith("speed")


# For a speed, the share by which trips take longer; for the others, the seconds that are added.
Changes = Mapping[Setting, float]


def settings_of(site: Site, found: Sequence[Observation]) -> list[Setting]:
    """Robots of unlike speeds are fitted apart only if the log says which did what."""
    named = all(one.robot in site.robots for one in found)
    kinds = defaultdict(list)
    for robot in site.robots.values():
        kinds[(robot.speed_empty, robot.loaded_speed) if named else None].append(robot.id)
    settings = []
    for ids in kinds.values():
        name = "all robots" if len(kinds) == 1 else ids[0] + (" and its like" if ids[1:] else "")
        settings += [Setting(key, name, tuple(ids)) for key in ("speed_loaded", "speed_empty")]
    return [*settings, *(Setting("service_s", name) for name in site.families), *_ways(site)]


def _ways(site: Site) -> list[Setting]:
    """A log does not say which lift was taken, so those between the same floors are one."""
    layout = site.map.layout
    links = defaultdict(list)
    floors: dict[str, set[str | None]] = defaultdict(set)
    for number, link in enumerate(layout.links):
        ends = {site.map.place(end).floor for end in (link.start, link.end)}
        if link.delay_s or link.name in layout.shared:
            name = link.name or ("unnamed lifts" if len(ends) > 1 else "unnamed links")
            links[name].append(number)
            floors[name] |= ends if len(ends) > 1 else set()
    alike = defaultdict(list)
    for name in links:
        alike[frozenset(floors[name]) or name].append(name)
    settings = []
    for names in alike.values():
        numbers = [number for name in names for number in links[name]]
        delayed = [number for number in numbers if layout.links[number].delay_s]
        settings.append(Setting("delay_s", " and ".join(names), links=tuple(delayed or numbers)))
    return settings


def value_of(site: Site, setting: Setting) -> float:
    """The least, where it applies to several."""
    if setting.key == "service_s":
        return site.families[setting.name].service_s
    if setting.key == "delay_s":
        return min(site.map.layout.links[number].delay_s for number in setting.links)
    return min(_speed(site.robots[name], setting.key == "speed_loaded") for name in setting.robots)


def changed(site: Site, changes: Changes) -> Site:
    robots = {name: replace(r, speed_loaded=r.loaded_speed) for name, r in site.robots.items()}
    families, links = dict(site.families), list(site.map.layout.links)
    for setting, change in changes.items():
        for name in setting.robots:
            speed = getattr(robots[name], setting.key) / (1 + change)
            robots[name] = replace(robots[name], **{setting.key: speed})
        for number in setting.links:
            links[number] = replace(links[number], delay_s=links[number].delay_s + change)
        if setting.key == "service_s":
            family = families[setting.name]
            families[setting.name] = replace(family, service_s=family.service_s + change)
    layout = replace(site.map.layout, links=tuple(links))
    site_map = site.map if layout.links == site.map.layout.links else SiteMap(layout)
    return dataclasses.replace(site, map=site_map, robots=robots, families=families)


def predicted_s(site: Site, found: Sequence[Observation]) -> Floats:
    """With no queues. A robot that the site does not list is taken for its middling one."""
    middling = median_low((r.loaded_speed, r.speed_empty, r.id) for r in site.robots.values())[2]

    @cache
    def trip_s(route: tuple[str, ...], speed: float) -> float:
        return sum(site.map.router(speed).seconds(*leg) for leg in pairwise(route))

    def seconds(one: Observation) -> float:
        speed = _speed(site.robots.get(one.robot) or site.robots[middling], one.loaded)
        service_s = site.families[one.family].service_s if one.family else 0.0
        return one.fixed_s + service_s + trip_s(one.route, speed)

    return np.array([seconds(one) for one in found])


def slopes(
    site: Site, changes: Changes, setting: Setting, found: Sequence[Observation], at: Floats
) -> Floats:
    """How each prediction, now `at`, moves with the setting."""
    step = 1e-3
    moved = changed(site, {**changes, setting: changes.get(setting, 0.0) + step})
    return np.round((predicted_s(moved, found) - at) / step, 4)


def _speed(robot: Robot, loaded: bool) -> float:
    return robot.loaded_speed if loaded else robot.speed_empty
