"""Seeded random sites and demand that use every part of the model."""

import dataclasses

from msgspec.structs import replace

from auctioneer.inputs.traces.events import FleetEvent
from common.model.layout import Layout, Link, Place
from common.model.request import MissionRequest, resolve
from common.model.robot import Power, Robot
from common.model.site import AuctionSettings, Family, Objective, Site
from common.model.site_map import SiteMap


def random_site(draw, *, batteries, rejection=False):
    """Every place can be reached, and every battery starts with enough to reach a charger."""
    names = [f"p{number}" for number in range(draw.randint(3, 8))]
    chargers = draw.sample(names, draw.randint(1, 2)) if batteries else []
    capacity = draw.choice([None, None, 1, 2])
    places = tuple(
        Place(
            name,
            draw.uniform(0, 150),
            draw.uniform(0, 150),
            charger=name in chargers,
            charger_capacity=capacity if name in chargers else None,
        )
        for name in names
    )
    robots = [_robot(draw, f"r{n}", names, batteries) for n in range(draw.randint(1, 4))]
    return Site(
        map=SiteMap(_layout(draw, places)),
        objective=Objective(
            criterion=draw.choice(["continuous", "step"]),
            rejection_cost=draw.choice([None, 5.0]) if rejection else None,
            energy_cost=draw.choice([0.0, 0.05]),
            period_s=1800.0,
        ),
        auction=AuctionSettings(set_off_margin_s=draw.choice([0.0, 0.0, 45.0])),
        priorities={"routine": 1.0, "urgent": 5.0},
        families={
            "medication": Family(service_s=60, early_s=120, start_grace_s=300, end_grace_s=300),
            "cleaning": Family(capability="cleaning", service_s=200, on_interrupt="retry"),
        },
        robots={robot.id: robot for robot in robots},
    )


def _layout(draw, places):
    names = [place.name for place in places]
    kind = draw.choice(["straight", "links", "table"])
    if kind == "table":
        rows = [[0.0 if a == b else draw.uniform(20, 200) for b in names] for a in names]
        return Layout(places, distances=tuple(map(tuple, rows)))
    if kind == "straight":
        return Layout(places)
    tree = [
        Link(name, draw.choice(names[:number]), delay_s=draw.choice([0.0, 30.0]))
        for number, name in enumerate(names[1:], start=1)
    ]
    return Layout(places, (*tree, Link(*draw.sample(names, 2), one_way=True)))


def _robot(draw, name, places, batteries):
    battery = {}
    if batteries:
        capacity_wh = draw.uniform(80, 200)
        battery = {
            "battery_wh": capacity_wh,
            "charge_wh": draw.uniform(65, capacity_wh),
            "reserve_wh": draw.choice([0.0, 10.0]),
            "charge_w": draw.choice([200.0, 600.0]),
        }
    return Robot(
        id=name,
        place=draw.choice(places),
        capabilities=("cleaning",) if name == "r0" or draw.random() < 0.5 else (),
        speed_empty=draw.choice([1.0, 1.3]),
        speed_loaded=draw.choice([None, 0.8]),
        ready_s=draw.choice([0.0, 0.0, 100.0]),
        energy_budget_wh=draw.choice([None, 30.0]),
        power_w=Power(standby=draw.choice([0.0, 15.0]), waiting=25.0, empty=90.0, loaded=120.0),
        **battery,
    )


def with_loads(draw, site):
    """Robots with drawers, and families that share them, are kept apart or wait for people."""
    medication = replace(site.families["medication"], load=1.0, drop_s=draw.choice([0.0, 20.0]))
    specimen = Family(
        service_s=30,
        load=draw.choice([0.5, 2.0]),
        apart_from=draw.choice([(), ("medication",)]),
        confirm=draw.choice([(), ("origin",), ("destination",)]),
        confirm_wait_s=40.0,
    )
    families = site.families | {
        "medication": medication,
        "specimen": specimen,
        "post": Family(load=1.0),
    }
    robots = {name: replace(robot, capacity=3.0) for name, robot in site.robots.items()}
    return dataclasses.replace(site, families=families, robots=robots)


def random_missions(draw, site, count, span_s, *, chained=False):
    places, missions = [p.name for p in site.map.layout.places if not p.inside], []
    for number in range(count):
        requested = draw.uniform(0, span_s)
        request = MissionRequest(
            id=f"m{number}",
            family=draw.choice([None, *site.families]),
            priority=draw.choice(list(site.priorities)),
            origin=draw.choice(places),
            destination=draw.choice(places),
            stops=tuple(draw.sample(places, draw.choice([0, 0, 0, 1]))),
            energy_wh=draw.choice([None, None, 8.0]),
            preferred_start=draw.choice([None, requested + draw.uniform(0, 1500)]),
            after=draw.choice(missions).id if chained and missions and number % 4 == 0 else None,
        )
        missions.append(resolve(request, site, requested))
    return missions


def random_events(draw, site, missions, span_s):
    events = []
    for _ in range(draw.randint(1, 8)):
        at, robot = draw.uniform(0, span_s), draw.choice(list(site.robots))
        kind = draw.choice(["leave", "fail", "delay", "cancel"])
        if kind == "cancel":
            events.append(FleetEvent(at, "cancel", None, draw.choice(missions).id, None))
        elif kind == "delay":
            events.append(FleetEvent(at, "delay", robot, None, draw.uniform(1, 900)))
        else:
            events.append(FleetEvent(at, kind, robot, None, None))
            events.append(FleetEvent(at + draw.choice([1, 30, 600]), "join", robot, None, None))
    return sorted(events, key=lambda event: event.at)
