"""A seed's site and requests. They are small, so that faults often meet the moments that matter."""

from common.model.layout import Layout, Link, Place
from common.model.request import MissionRequest
from common.model.robot import Power, Robot
from common.model.site import AuctionSettings, Family, Objective, Site
from common.model.site_map import SiteMap
from tests.support.random_ways import draw_starts, with_ways

# No robot has it, so a mission that needs it must wait, with its reason, and hold up no other.
MISSING_CAPABILITY = "flying"


def draw_site(draw):
    names = [f"p{number}" for number in range(draw.randint(3, 6))]
    batteries = draw.random() < 0.35
    places = [Place(name, draw.uniform(0, 60), draw.uniform(0, 60)) for name in names]
    if batteries:
        places[0] = Place(
            names[0], 30, 30, charger=True, charger_capacity=draw.choice([None, 1, 1])
        )
    links = [Link(name, draw.choice(names[:n])) for n, name in enumerate(names[1:], start=1)]
    links.append(Link(*draw.sample(names, 2), delay_s=10.0))
    layout = Layout(tuple(places), tuple(links))
    site_map = SiteMap(with_ways(draw, layout) if draw.random() < 0.5 else layout)
    starts = draw_starts(draw, site_map, draw.choice([1, 2, 3, 3]))
    robots = [_draw_robot(draw, f"r{n}", place, batteries) for n, place in enumerate(starts)]
    load, on_cancel = draw.choice([None, 1.0, 1.0]), draw.choice(["hold", "return"])
    confirming = {
        "confirm": draw.choice([(), (), ("destination",), ("origin", "destination")]),
        "confirm_timeout_s": 100.0,
        "on_timeout": draw.choice(["wait", "later", "return"]),
    }
    return Site(
        map=site_map,
        objective=Objective(
            criterion=draw.choice(["continuous", "continuous", "step"]),
            rejection_cost=draw.choice([None, None, None, 10.0]),
        ),
        auction=AuctionSettings(
            bid_timeout_s=draw.choice([0.3, 1.0]),
            robot_timeout_s=draw.choice([4.0, 4.0, 8.0]),
            set_off_margin_s=draw.choice([0.0, 30.0]),
        ),
        priorities={"routine": 1.0, "urgent": 5.0},
        families={
            "medication": Family(
                service_s=20,
                drop_s=10,
                early_s=30,
                start_grace_s=60,
                load=load,
                on_cancel=on_cancel,
                **confirming,
            ),
            "specimen": Family(
                service_s=5, load=load, apart_from=draw.choice([(), ("medication",)])
            ),
            "cleaning": Family(capability="cleaning", service_s=40, on_interrupt="retry"),
            "linen": Family(on_interrupt="retry", load=load),
        },
        robots={robot.id: robot for robot in robots},
    )


def _draw_robot(draw, name, place, batteries):
    battery = {"battery_wh": 60.0, "charge_wh": draw.uniform(25, 60), "charge_w": 900.0}
    return Robot(
        id=name,
        place=place,
        capacity=draw.choice([1.0, 3.0, 3.0]),
        capabilities=("cleaning",) if name == "r0" or draw.random() < 0.5 else (),
        speed_empty=draw.choice([1.0, 1.5]),
        power_w=Power(standby=3.0, waiting=3.0, empty=60.0, loaded=120.0),
        **battery if batteries else {},
    )


def draw_request(draw, site, number, now):
    places = [place.name for place in site.map.layout.places if not place.inside]

    def rarely(value, chance):
        return value if draw.random() < chance else None

    return MissionRequest(
        id=f"m{number}",
        family=draw.choice([None, "medication", *site.families]),
        priority=draw.choice(list(site.priorities)),
        origin=draw.choice(places),
        destination=draw.choice(places),
        stops=rarely((draw.choice(places),), 0.2) or (),
        capability=rarely(MISSING_CAPABILITY, 0.03),
        energy_wh=rarely(15.0, 0.3),
        preferred_start=rarely(now + draw.uniform(0, 200), 0.3),
        after=rarely(f"m{draw.randrange(number)}", 0.2) if number else None,
        pinned_to=rarely(draw.choice(list(site.robots)), 0.1),
    )
