"""Small sites whose times can be worked out by hand: places a to f, 100 m apart in a line."""

import dataclasses
from itertools import pairwise

from msgspec.structs import replace

from common.model.layout import Layout, Link, Place
from common.model.request import MissionRequest, resolve
from common.model.robot import Robot
from common.model.site import AuctionSettings, Family, Objective, Site
from common.model.site_map import SiteMap
from common.model.vehicle import Vehicle

PLACES = "abcdef"


def robot(name="r1", place="a", **fields):
    return Robot(id=name, place=place, **fields)


def corridor(*robots, chargers="", capacity=None, objective=None, **auction):
    places = tuple(
        Place(name, 100.0 * number, 0.0, charger=name in chargers, charger_capacity=capacity)
        if name in chargers
        else Place(name, 100.0 * number, 0.0)
        for number, name in enumerate(PLACES)
    )
    links = tuple(Link(one, other) for one, other in pairwise(PLACES))
    return Site(
        map=SiteMap(Layout((*places, Place("island", 0.0, 500.0)), links)),
        objective=objective or Objective(),
        auction=AuctionSettings(**auction),
        priorities={"urgent": 5.0},
        families={"cleaning": Family(on_interrupt="retry"), "lifting": Family(capability="lift")},
        robots={each.id: each for each in robots or [robot()]},
    )


def with_ways(site, **ways):
    """`lift=("bc", 1)` makes the link from b to c a shared way that holds one robot."""
    layout, names = site.map.layout, {ends: name for name, (ends, _) in ways.items()}
    links = tuple(replace(link, name=names.get(link.start + link.end)) for link in layout.links)
    shared = {name: capacity for name, (_, capacity) in ways.items()}
    return dataclasses.replace(site, map=SiteMap(replace(layout, links=links, shared=shared)))


def mission(site, name, origin, destination=None, requested=0.0, **fields):
    request = MissionRequest(id=name, origin=origin, destination=destination, **fields)
    return resolve(request, site, requested)


def vehicle_of(site, name="r1"):
    return Vehicle(site.robots[name], site.map, site.rules(dated=False))
