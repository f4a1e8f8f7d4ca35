"""What becomes of a load, one fault at a time. A second here is ten of the site's."""

import pytest

from auctioneer.core.events import Cancel, Close, Confirm, Pause, Settle
from common.model.robot import Power
from robot_agent.core.events import Charge, Observed
from tests.faults.world import World
from tests.support.building import building
from tests.support.corridor import corridor, robot


def carrying(*names, stops=(), robots=1, **medication):
    """r1 has loaded these at the shop, for the ward."""
    fleet = [robot("r1", "shop", capacity=3), robot("r2", "yard")][:robots]
    world = World(building(*fleet, load=1.0, **medication)).start()
    for name in names:
        world.submit(name, "shop", "ward", family="medication", stops=stops)
    world.run_until(
        lambda: all(world.status(n) and world.record(n).custody == "robot" for n in names)
    )
    return world


def on_board(world, name="r1"):
    return set(world.robots[name].chassis.loads)


def stops_of(world, name):
    return [
        note.text for note in world.auditor.notes if (note.kind, note.mission) == ("served", name)
    ]


def notices(world):
    return [note.text for note in world.auditor.notes if note.kind == "warning"]


def test_the_story_lists_each_stop():
    world = carrying("m1", stops=("yard",))
    world.run_until_status("m1", "done")
    assert stops_of(world, "m1") == ["loaded at shop", "called at yard", "unloaded at ward"]
    assert (world.record("m1").custody, world.record("m1").carrier) == ("handed_over", None)


def test_a_cancelled_load_keeps_its_robot_until_an_operator_has_taken_it_off():
    world = carrying("m1")
    world.order(Cancel("m1"))
    world.submit("next", "shop", "yard")
    world.run_for(5)
    world.daemon.crash()
    world.robots["r1"].crash()
    world.run_for(40)
    assert (world.record("m1").carrier, world.status("next")) == ("r1", "waiting")
    assert world.robots["r1"].chassis.body.place in ("shop", "down-a")
    world.order(Settle("m1", "cancel"))
    world.run_until_status("next", "done")
    assert not world.record("m1").is_open


@pytest.mark.parametrize("by_family", [True, False])
def test_a_cancelled_load_can_be_taken_back(by_family):
    world = carrying("m1", on_cancel="return" if by_family else "hold")
    world.run_for(3)
    world.order(Cancel("m1"))
    if not by_family:
        world.run_until(lambda: "stranded" in world.story("m1"))
        world.order(Settle("m1", "return"))
    world.run_until(lambda: not world.record("m1").is_open)
    assert stops_of(world, "m1") == ["loaded at shop", "put back at shop"]
    assert (world.record("m1").custody, on_board(world)) == ("origin", set())


def test_cancelling_one_load_leaves_the_others_unharmed():
    world = carrying("m1", "m2", "m3")
    world.order(Cancel("m2"))
    world.run_until(lambda: world.status("m1") == world.status("m3") == "done")
    assert (on_board(world), world.record("m2").carrier) == ({"m2"}, "r1")


def test_a_lost_robots_loads_all_go_to_an_operator_and_it_carries_on_when_back():
    world, names = carrying("m1", "m2", "m3"), ("m1", "m2", "m3")
    world.robots["r1"].kill()
    world.run_until_status("m3", "interrupted")
    assert {(world.record(n).custody, world.record(n).carrier) for n in names} == {
        ("unknown", "r1")
    }
    world.robots["r1"].start()
    world.run_until(lambda: all(world.status(name) == "done" for name in names))
    assert set(world.auditor.starts.values()) == {1}


@pytest.mark.parametrize(
    ("origin", "rest"),
    [(None, ["unloaded at ward"]), ("down-b", ["loaded at down-b", "unloaded at ward"])],
)
def test_a_retry_goes_on_from_what_was_served(origin, rest):
    world = carrying("m1", stops=("yard",))
    world.run_until(lambda: "called at yard" in stops_of(world, "m1"))
    world.weather.chances = {"failed step": 1.0}
    world.run_until_status("m1", "interrupted")
    world.weather.calm()
    assert world.record("m1").custody == "robot"
    world.order(Settle("m1", "retry", origin))
    world.run_until_status("m1", "done")
    assert stops_of(world, "m1") == ["loaded at shop", "called at yard", *rest]


def test_a_load_does_not_wait_on_board_for_a_start_that_no_daemon_can_grant():
    world = World(building(robot("r1", "shop", capacity=3), load=1.0)).start()
    for name, origin in (("m1", "shop"), ("m2", "down-a")):
        world.submit(name, origin, "yard", family="medication")
    world.run_until(lambda: on_board(world) == {"m1"})
    world.network.cut(world.robots["r1"])
    world.run_until(lambda: "m1" in world.auditor.carried_out, within_s=15)
    assert not world.auditor.starts["m2"]


def test_a_closure_turns_a_loaded_robot_and_one_that_is_cut_off_waits_with_a_word():
    world = carrying("m1")
    world.order(Close("lift-a"))
    world.order(Close("lift-b"))
    world.run_for(20)
    assert notices(world) == ["r1 is cut off with m1 on board: no path from down-a to ward"]
    world.order(Close("lift-b", closed=False))
    world.run_until_status("m1", "done")
    assert [note.way for note in world.auditor.notes if note.kind == "crossed"] == ["lift-b"]


def test_a_leg_that_is_far_overdue_is_named_whatever_the_due_date():
    world = World(building(robot("r1", "shop"), end_slack_s=1e5)).start()
    world.submit("m1", "shop", "yard", family="medication")
    world.run_until(lambda: on_board(world))
    world.run_for(0.1)
    world.robots["r1"].chassis.delay(1000)
    world.run_for(15)
    assert notices(world) == []
    world.run_for(5)
    assert notices(world) == ["r1 is far overdue on its way from shop to yard"]


def test_a_robot_that_finds_other_loads_than_the_record_has_says_so():
    world = carrying("m1")
    world.robots["r1"].receive(Observed(loads=()))
    world.run_for(2)
    assert notices(world) == ["r1 finds nothing on board, where the record has m1"]


def awaiting(**medication):
    world = carrying("m1", confirm=("destination",), confirm_timeout_s=300, **medication)
    world.run_until(lambda: world.record("m1").awaiting)
    return world


def test_a_hand_over_waits_for_a_person_through_a_restart_of_either_side():
    world = awaiting()
    since = world.record("m1").awaiting.since
    world.daemon.crash()
    world.robots["r1"].crash()
    world.run_until(lambda: "unanswered" in world.story("m1"))
    world.run_until(lambda: world.record("m1").awaiting and world.status("m1") == "running")
    assert (world.record("m1").awaiting.since, on_board(world)) == (since, {"m1"})
    world.order(Confirm("m1", by="nurse"))
    world.run_until_status("m1", "done")
    assert [note.by for note in world.auditor.notes if note.kind == "confirmed"] == ["nurse"]


def test_an_unanswered_load_is_taken_back():
    world = awaiting(on_timeout="return")
    world.run_until(lambda: not world.record("m1").is_open)
    assert (world.record("m1").reason, on_board(world)) == ("nobody confirmed at ward", set())


def test_an_unanswered_load_is_offered_again_after_other_work():
    world = awaiting(on_timeout="later")
    world.submit("other", "ward", "up-a", load=1.0)
    world.run_until_status("other", "done")
    world.run_until(lambda: world.story("m1").count("awaiting") == 2)
    world.order(Confirm("m1"))
    world.run_until_status("m1", "done")


def test_nothing_can_be_confirmed_before_the_robot_waits():
    world = carrying("m1", confirm=("destination",))
    world.order(Confirm("m1"))
    world.run_for(20)
    assert (world.status("m1"), world.record("m1").confirmed) == ("running", ())


def test_a_pause_clears_the_lift_holds_for_a_robot_that_restarts_and_starts_nothing():
    world = carrying("m1", robots=2)
    chassis = world.robots["r1"].chassis
    world.run_until(lambda: chassis.occupied == "lift-a")
    world.order(Pause())
    world.submit("m2", "yard")
    world.run_for(5)
    world.daemon.crash()
    world.robots["r1"].crash()
    world.run_for(40)
    assert (chassis.body.place, chassis.body.step, world.auditor.starts["m2"]) == ("up-a", None, 0)
    world.order(Pause(paused=False))
    world.run_until(lambda: world.status("m1") == world.status("m2") == "done")


def test_a_retry_after_a_failed_loading_fetches_the_load_and_does_not_deliver_nothing():
    world = World(building(robot("r1", "shop"))).start()
    world.weather.chances = {"failed step": 1.0}
    world.submit("m1", "shop", "ward", family="medication")
    world.run_until_status("m1", "interrupted")
    world.weather.calm()
    world.order(Settle("m1", "retry"))
    world.run_until_status("m1", "done")
    assert stops_of(world, "m1") == ["loaded at shop", "unloaded at ward"]


def test_a_confirmation_lapses_when_the_robot_cannot_act_on_it():
    world = awaiting()
    world.robots["r1"].set_fault("the drawer is stuck")
    world.run_for(0.1)
    world.order(Confirm("m1"))
    world.run_for(10)
    world.robots["r1"].set_fault(None)
    world.run_for(10)
    assert (on_board(world), bool(world.record("m1").awaiting)) == ({"m1"}, True)


def test_a_robot_that_waits_with_a_cancelled_load_charges_before_it_is_flat():
    battery = {"battery_wh": 100.0, "charge_w": 100.0, "power_w": Power(standby=1, empty=10)}
    world = World(corridor(robot(**battery), chargers="a")).start()
    world.submit("m1", "a", "c")
    world.run_until(lambda: on_board(world))
    world.run_for(1)
    world.order(Cancel("m1"))
    world.run_for(30)
    body = world.robots["r1"].chassis.body
    assert body.place == "b"
    body.charge_wh = 5.0
    world.robots["r1"].receive(Observed(charge_wh=5.0))
    world.run_until(lambda: isinstance(body.step, Charge), within_s=20)
