"""Lifts and limited places, one fault at a time. The auditor checks the room in each throughout."""

import pytest

from auctioneer.core.events import Cancel, Close, Drain, Free, Pause
from robot_agent.core.events import Leave
from tests.faults.world import World
from tests.support.building import building
from tests.support.corridor import corridor, robot


def in_the_lift(lifts="a"):
    world = World(building(robot("r1", "shop"), robot("r2", "shop"), lifts=lifts)).start()
    world.submit("m1", "shop", "ward", pinned_to="r1")
    world.run_until(lambda: world.robots["r1"].chassis.occupied == "lift-a")
    return world


def holds(world, name):
    return next(robot.holds for robot in world.store.load().robots if robot.id == name)


@pytest.mark.parametrize(
    "blow",
    [
        lambda world: world.order(Cancel("m1")),
        lambda world: world.order(Close("lift-a")),
        lambda world: world.order(Drain("r1")),
        lambda world: world.robots["r1"].receive(Leave()),
        lambda world: world.network.cut(world.robots["r1"]),
    ],
    ids=["cancel", "closure", "drain", "leave", "no daemon"],
)
def test_no_robot_is_left_in_a_lift(blow):
    world = in_the_lift()
    blow(world)
    world.run_for(10)
    assert world.robots["r1"].chassis.body.place in ("up-a", "ward")


def test_an_agent_that_has_forgotten_everything_still_gets_out():
    world = in_the_lift()
    world.run_for(2.5)
    world.robots["r1"].kill()
    world.robots["r1"].memory = None
    assert world.robots["r1"].chassis.body.place == "car-a"
    world.robots["r1"].start()
    world.run_until(lambda: not holds(world, "r1"), within_s=15)
    assert world.robots["r1"].chassis.body.place == "up-a"


def test_with_no_daemon_a_robot_waits_in_front_of_the_lift():
    world = World(building(robot("r1", "shop"))).start()
    world.submit("m1", "shop", "ward")
    world.run_until(lambda: world.robots["r1"].chassis.loads)
    world.network.cut(world.robots["r1"])
    world.run_for(20)
    assert world.robots["r1"].chassis.body.place == "down-a"


def test_a_lost_robot_keeps_its_claim_through_a_restart_while_others_go_round():
    world = in_the_lift("ab")
    world.robots["r1"].kill()
    world.run_until_status("m1", "interrupted")
    world.daemon.crash()
    world.run_for(15)
    world.submit("m2", "shop", "ward")
    world.run_until_status("m2", "done")
    assert holds(world, "r1") == ("lift-a",)
    assert [note.way for note in world.auditor.notes if note.kind == "crossed"] == ["lift-b"]


def test_an_operator_frees_the_only_lift():
    world = in_the_lift()
    world.robots["r1"].kill()
    world.submit("m2", "shop", "ward", pinned_to="r2")
    world.run_for(40)
    assert world.robots["r2"].chassis.body.place == "down-a"
    world.robots["r1"].chassis.body.place = "down-b"
    world.order(Free("r1"))
    world.run_until_status("m2", "done", within_s=10)


def test_a_driver_that_wants_notice_is_given_the_lift_before_it_gets_there():
    told = []
    world = World(building(robot("r1", "shop")), tell=lambda *words: told.append(words[-1]))
    world.robots["r1"].notice_s = 0.5
    world.start().submit("m1", "shop", "ward")
    world.run_until_status("m1", "done")
    legs = [(type(each).__name__, each.leg.end) for each in told if hasattr(each, "leg")]
    assert legs == [
        ("Drive", "down-a"),
        ("Onward", "up-a"),
        ("Drive", "up-a"),
        ("Onward", "ward"),
        ("Drive", "ward"),
    ]


def test_a_robot_that_leaves_while_it_charges_gives_up_the_charger():
    battery = {"battery_wh": 100.0, "charge_wh": 20.0, "charge_w": 10.0}
    world = World(corridor(robot(**battery), chargers="a", capacity=1)).start()
    world.run_until(lambda: holds(world, "r1") == ("charger at a",))
    world.run_for(1)
    world.robots["r1"].receive(Leave())
    world.run_until(lambda: not holds(world, "r1"), within_s=1)


def test_a_corridor_that_closes_after_it_was_promised_is_not_driven():
    world = World(building(robot("r1", "shop"), lifts="a"))
    world.robots["r1"].notice_s = 2.0
    world.start().submit("m1", "shop", "ward")
    pilot = world.robots["r1"].core.executor.pilot
    world.run_until(lambda: pilot.onward and pilot.onward.end == "ward")
    world.order(Close(("up-a", "ward")))
    world.run_for(10)
    assert world.robots["r1"].chassis.body.place == "up-a"


def test_an_agent_that_restarts_in_a_pause_does_not_use_the_claim_that_it_had():
    world = World(building(robot("r1", "down-a"), lifts="a")).start()
    world.submit("m1", "ward")
    world.run_until(lambda: holds(world, "r1"))
    world.robots["r1"].kill()
    world.order(Pause())
    world.robots["r1"].start()
    world.run_for(10)
    assert (world.robots["r1"].chassis.body.place, holds(world, "r1")) == ("down-a", ())


def test_an_operator_frees_the_place_of_a_robot_that_is_broken_but_online():
    world = World(building(robot("r1", "ward"), robot("r2", "up-a"), ward_holds=1)).start()
    world.robots["r1"].set_fault("a wheel is off")
    world.submit("m1", "ward")
    world.run_for(5)
    world.robots["r1"].chassis.body.place = "up-b"
    world.order(Free("r1"))
    world.run_until_status("m1", "done", within_s=10)
