"""A layout with ids and actions of its own, and a tour of it that sends every kind of message."""

from math import pi

from common.model.layout import Layout, Link, Place
from common.model.legs import Leg
from common.model.own_layout import OwnEdge, OwnLayout, OwnNode, RequiredAction
from robot_agent.core.events import Charge, Halt, Onward
from tests.support.driver_rig import DONE, act, drive, mission_between

DOOR = RequiredAction("openDoor", parameters={"door": "3"})
PLANT = Layout(
    (
        Place("N1", 0, 0, "0"),
        Place("N2", 6, 0, "0"),
        Place("N3", 6, 0, "1"),
        Place("N4", 6, 0, "2"),
        Place("hatch", 6, 0, "2"),
    ),
    (Link("N1", "N2", speed_limit=1.5), Link("N2", "N4"), Link("N4", "hatch")),
    vda5050=OwnLayout(
        (
            *(OwnNode(f"N{n}", f"N{n}", f"map-{max(n - 2, 0)}") for n in (1, 2, 3)),
            OwnNode("N4", "N4", "map-2", 1.0, (RequiredAction("beep"),)),
            OwnNode("hatch", "N4", "map-2"),
        ),
        (
            OwnEdge("N1", "N2", "E17", pi, "TANGENTIAL", False, 0.5, 0.1, 2.0, (DOOR,)),
            OwnEdge("N2", "N3", "E18"),
            OwnEdge("N3", "N4", "E19"),
        ),
    ),
)


def tour(meet, settings=None, **habits):
    bench, vehicle = meet(settings, PLANT, map_id="map-0", **habits)
    mission = mission_between("N1", "hatch", family="linen", service_s=9)
    bench.obey(Charge())
    bench.until(lambda: vehicle.charging)
    bench.obey(Halt())
    assert bench.ending() == bench.run(act(mission, 0)) == DONE
    bench.obey(drive("N1", "N2", ahead=("N4", "hatch")))
    bench.until(lambda: vehicle.x > 1)
    bench.obey(Halt())
    assert bench.ending().result == "stopped"
    bench.obey(drive("N1", "N2", ahead=("N4", "hatch")))
    bench.obey(Onward(Leg(("N2", "N4", "hatch"))))
    assert bench.ending() == bench.run(drive("N2", "N4", "hatch")) == DONE
    assert (bench.place, bench.run(act(mission, 1)), bench.fault) == ("hatch", DONE, None)
    return vehicle
