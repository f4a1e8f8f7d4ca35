"""What is wrong with a site that is written correctly, but cannot do all its work."""

from collections.abc import Iterator
from math import inf
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from auctioneer.inputs.maps.graph import Graph, reachable, reversed_graph, strong_components
from auctioneer.inputs.maps.lock_ins import lock_ins
from common.errors import unknown_name
from common.model.layout import Layout, Link, Place
from common.model.robot import Robot
from common.model.site import Family, Site
from common.model.site_map import SiteMap
from common.model.units import SECONDS_PER_HOUR

# No place has an empty name.
_ANY_CHARGER = ""


class Finding(Struct, frozen=True):
    kind: Literal["place", "family", "robot"]
    name: str
    problem: str


def check_site(site: Site) -> list[Finding]:
    findings, shut_in = _check_map(site)
    layout = site.map.layout
    if site.map.ways.held_at:
        graph = _graph(layout) if layout.links or layout.distances else None
        findings += [Finding("place", *each) for each in lock_ins(site, graph)]
    for name, family in site.families.items():
        if problem := _why_unserved(family, list(site.robots.values()), shut_in):
            findings.append(Finding("family", name, problem))
    homing = _Homing(site.map)
    for robot in site.robots.values():
        if robot.battery_wh and (problem := _why_stranded(robot, site, homing)):
            findings.append(Finding("robot", robot.id, problem))
    return findings


def remarks(site: Site) -> list[str]:
    """What may be meant, and so is no finding."""
    if not site.robots:
        return ["the site lists no robots: add [[robots]], or start each agent with --spec"]
    return [
        f"robot {robot.id!r} has battery_wh but no charge_w, so it never charges"
        for robot in site.robots.values()
        if robot.battery_wh and not robot.charge_w
    ]


def _check_map(site: Site) -> tuple[list[Finding], set[str]]:
    """The places outside the map's main part, and those from which no way leads to it.

    The main part is the largest that a robot can get to and then travel all over.
    """
    layout = site.map.layout
    if layout.distances is None and not layout.links:
        return [], set()
    graph, findings = _graph(layout), []
    starts = [robot.place for robot in site.robots.values()] or list(site.map.index)
    main = max(strong_components(graph, starts), key=len)
    hub = next((start for start in starts if start in main), main[0])
    there, back = reachable(graph, main), reachable(reversed_graph(graph), main)
    for name in site.map.index:
        if name not in there:
            findings.append(Finding("place", name, f"cannot be reached from {hub!r}"))
        elif name not in back:
            findings.append(Finding("place", name, f"is a dead end: no way leads back to {hub!r}"))
    if layout.distances is not None:
        findings += _table_gaps(graph, main)
    return findings, site.map.index.keys() - back


def _table_gaps(graph: Graph, main: list[str]) -> Iterator[Finding]:
    """A table is used as given: no trip goes by way of a third place."""
    everywhere = set(main)
    for name in sorted(main):
        if missing := everywhere.difference(graph[name], [name]):
            more = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
            yield Finding("place", name, f"has no distance to {min(missing)!r}{more}")


def _graph(layout: Layout) -> Graph:
    names = [place.name for place in layout.places]
    if layout.distances is not None:
        return {
            start: [end for end, metres in zip(names, row, strict=True) if metres < inf]
            for start, row in zip(names, layout.distances, strict=True)
        }
    graph: dict[str, list[str]] = {name: [] for name in names}
    for link in layout.links:
        graph[link.start].append(link.end)
        if not link.one_way:
            graph[link.end].append(link.start)
    return graph


def _why_unserved(family: Family, robots: list[Robot], shut_in: set[str]) -> str | None:
    if not robots:
        return "no robot can serve it: the site lists none"
    able = [r for r in robots if not family.capability or family.capability in r.capabilities]
    if not able:
        offered = {capability for robot in robots for capability in robot.capabilities}
        return (
            f"no robot can serve it: {unknown_name('capability', family.capability or '', offered)}"
        )
    if (family.load or 0) > (room := max(robot.capacity for robot in able)):
        return (
            f"no robot has room for it: its load is {family.load:g}, and the largest capacity "
            f"among those that can serve it is {room:g}"
        )
    able = [robot for robot in able if robot.capacity >= (family.load or 0)]
    if all(robot.place in shut_in for robot in able):
        return f"no robot can serve it: {able[0].id!r} has no way out of {able[0].place!r}"
    if all(
        robot.power_w.loaded * (family.service_s + family.drop_s) / SECONDS_PER_HOUR
        > robot.capacity_wh - robot.reserve_wh
        for robot in able
    ):
        return "no robot can serve it: service_s alone takes more than a battery above its reserve"
    return None


class _Homing:
    """Trips to the nearest charger. On links, one backward search serves all robots of a speed."""

    def __init__(self, site_map: SiteMap) -> None:
        self._map = site_map
        layout = site_map.layout
        links = [replace(link, start=link.end, end=link.start) for link in layout.links]
        links += [Link(_ANY_CHARGER, place.name, 0.0, one_way=True) for place in site_map.chargers]
        self._backward = SiteMap(Layout((*layout.places, Place(_ANY_CHARGER)), tuple(links)))

    def seconds(self, robot: Robot) -> float:
        if self._map.layout.links:
            return self._backward.router(robot.speed_empty).seconds(_ANY_CHARGER, robot.place)
        router = self._map.router(robot.speed_empty)
        return min(router.seconds(robot.place, charger.name) for charger in self._map.chargers)


def _why_stranded(robot: Robot, site: Site, homing: _Homing) -> str | None:
    if not site.map.chargers:
        return "cannot reach a charger: no place has charger = true"
    trip_s = homing.seconds(robot)
    if trip_s == inf:
        return f"cannot reach a charger: no way leads to one from {robot.place!r}"
    needed_wh = robot.power_w.empty * trip_s / SECONDS_PER_HOUR * (1 + site.auction.energy_margin)
    needed_wh += robot.power_w.standby * robot.ready_s / SECONDS_PER_HOUR
    spare_wh = max(robot.initial_charge_wh - robot.reserve_wh, 0.0)
    if needed_wh > spare_wh:
        return (
            f"cannot reach a charger: the nearest takes {needed_wh:.1f} Wh from {robot.place!r}, "
            f"and it starts with {spare_wh:.1f} Wh above its reserve"
        )
    return None
