"""Two floors and two lifts, whose times can be worked out by hand at 1 m/s.

ward -- up-a -- up-b          Each corridor is 20 m. A ride takes 40 s, by way of its car.
         |       |
shop -- down-a - down-b -- yard
"""

from common.model.layout import Layout, Link, Place
from common.model.site import AuctionSettings, Family, Site
from common.model.site_map import SiteMap

CORRIDORS = ("shop down-a", "down-a down-b", "down-b yard", "ward up-a", "up-a up-b")


def building(*robots, lifts="ab", ward_holds=None, auction=None, **medication):
    places = [Place(name) for name in ("shop", "down-a", "down-b", "up-a", "up-b")]
    places += [Place("ward", capacity=ward_holds), Place("yard", parking=True)]
    links = [Link(*pair.split(), length_m=20.0) for pair in CORRIDORS]
    for lift in lifts:
        places.append(Place(f"car-{lift}", inside=f"lift-{lift}"))
        ends = (f"down-{lift}", f"up-{lift}")
        links += [Link(end, f"car-{lift}", 0.0, 20.0, name=f"lift-{lift}") for end in ends]
    layout = Layout(tuple(places), tuple(links), shared={f"lift-{lift}": 1 for lift in lifts})
    return Site(
        map=SiteMap(layout),
        auction=AuctionSettings(**{"robot_timeout_s": 5} | (auction or {})),
        priorities={"urgent": 5.0},
        families={"medication": Family(**{"service_s": 10, "drop_s": 10} | medication)},
        robots={robot.id: robot for robot in robots},
    )
