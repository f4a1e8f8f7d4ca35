"""The VDA 5050 driver in the fault simulator, and proof that this can fail."""

from collections import Counter

import pytest

pytest.importorskip("paho.mqtt.client", reason="the vda5050 extra is not installed")

from common.model.legs import Leg
from common.model.robot import Robot
from common.model.site import Site
from common.model.site_map import SiteMap
from robot_agent.drivers.vda5050.driving import Driving
from robot_agent.drivers.vda5050.serving import Serving
from robot_agent.drivers.vda5050.upkeep import Upkeep
from tests.faults.auditor import Violation
from tests.faults.vehicle_simulation import ACTS, LANE, LAYOUT, simulate
from tests.faults.vehicle_world import VehicleRobot
from tests.faults.world import World

SEEDS = 12


def test_the_guarantees_hold_under_every_fault():
    met = Counter()
    for seed in range(SEEDS):
        print("seed", seed)
        met += simulate(seed)
    expected = ["lost message", "duplicated message", "delayed message", "done", "cancelled"]
    expected += [act.__name__.replace("_", " ") for act in ACTS]
    assert [name for name in expected if not met[name]] == []


def releasing_the_horizon(self, leg, step, drive=Driving.drive):
    drive(self, Leg((*leg.places, *leg.ahead)), step)


@pytest.mark.parametrize(
    ("owner", "name", "broken", "complaint"),
    [
        (Driving, "drive", releasing_the_horizon, "lane is overfull"),
        (Serving, "_watch", lambda *_: None, "nobody did it|second|not on record"),
        (Upkeep, "restore", lambda _: None, "no progress"),
    ],
)
def test_a_broken_driver_is_caught(monkeypatch, owner, name, broken, complaint):
    monkeypatch.setattr(owner, name, broken)
    with pytest.raises(Violation, match=complaint):
        for seed in range(SEEDS):
            simulate(seed)


@pytest.mark.parametrize("takes_updates", [True, False])
def test_under_an_agent_a_vehicle_with_a_free_way_does_not_stop(takes_updates):
    spec = Robot(id="r1", place="a", speed_empty=2.0)
    world = World(Site(map=SiteMap(LAYOUT), robots={"r1": spec}), speed=1.0)
    robot = world.robots["r1"] = VehicleRobot(world, spec, LANE, takes_updates=takes_updates)
    world.start().submit("m1", "a", "c")
    world.run_until_status("m1", "done")
    vehicle = robot.chassis.vehicle
    assert any(order["orderUpdateId"] for order in vehicle.orders)
    assert (vehicle.stops == ["c"]) == takes_updates


def test_a_way_stays_claimed_for_a_vehicle_that_runs_on_while_its_agent_restarts():
    spec = Robot(id="r1", place="a", speed_empty=2.0)
    world = World(Site(map=SiteMap(LAYOUT), robots={"r1": spec}), speed=1.0)
    robot = world.robots["r1"] = VehicleRobot(world, spec, LANE)
    vehicle = robot.chassis.vehicle
    world.start().submit("m1", "a", "c")
    world.run_until(lambda: vehicle.update_id)
    assert vehicle.last[0] == "a"
    robot.kill()
    robot.start()
    while vehicle.x < LANE[2]:
        (record,) = world.store.load().robots
        assert "lane" in record.holds
        world.run_for(0.05)
    world.run_until_status("m1", "done")
