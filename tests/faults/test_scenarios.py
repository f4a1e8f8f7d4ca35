"""One fault at a time, on the simulator's clock, where a second is ten of the site's."""

import pytest

from auctioneer.core.events import Confirm, Settle
from common.model.robot import Power
from common.model.site import Family
from robot_agent.core.events import Charge, Leave, Observed
from tests.faults.world import World
from tests.support.corridor import corridor, robot


def two_robots(**settings):
    return World(corridor(robot("r1", "a"), robot("r2", "f"), **settings)).start()


def test_a_silent_robot_slows_one_round_at_most():
    world = two_robots()
    world.network.cut(world.robots["r2"])
    world.submit("first", "b", earliest_start=1e4)
    world.run_until_status("first", "assigned", within_s=1.1)
    for name in ("second", "third"):
        world.submit(name, "b", earliest_start=1e4)
        world.run_until_status(name, "assigned", within_s=0.05)


def test_a_lost_robots_queue_moves_and_its_running_mission_follows_its_family():
    world = two_robots(robot_timeout_s=5)
    world.submit("cleaning", "a", family="cleaning", service_s=400)
    world.submit("queued", "a", earliest_start=1000)
    world.run_until_status("cleaning", "running")
    world.run_until_status("queued", "assigned")
    assert world.record("queued").robot == "r1"
    world.robots["r1"].kill()
    world.run_until_status("queued", "done", within_s=200)
    assert [world.record(name).robot for name in ("cleaning", "queued")] == ["r2", "r2"]
    assert world.status("cleaning") == "done"


def test_a_mission_that_keeps_failing_goes_to_an_operator():
    world = two_robots(max_failures=3)
    world.weather.chances = {"returned mission": 1.0}
    world.submit("m1", "a")
    world.run_until_status("m1", "interrupted")
    assert world.record("m1").reason.startswith("failed 3 times")
    assert world.story("m1").count("started") == 3


def test_a_retry_is_called_off_when_the_lost_robot_reports_the_mission_done():
    world = two_robots(robot_timeout_s=5)
    world.submit("m1", "a", service_s=30)
    world.run_until(lambda: world.auditor.starts["m1"])
    world.network.cut(world.robots["r1"])
    world.run_until_status("m1", "interrupted")
    world.order(Settle("m1", "retry"))
    world.run_until_status("m1", "assigned")
    world.network.mend(world.robots["r1"])
    world.run_until_status("m1", "interrupted")
    assert "r1 reports it done" in world.record("m1").reason
    assert world.auditor.starts["m1"] == 1


def test_a_robot_whose_clock_is_far_off_bids_as_the_others_do():
    world = World(corridor(robot("r1", "a"), robot("r2", "a")))
    world.robots["r2"].clock_offset = -600.0
    world.start().submit("m1", "c")
    world.run_until_status("m1", "assigned")
    first, second = next(n for n in world.auditor.notes if n.kind == "round").answers.values()
    assert abs(first.start - second.start) < 0.1
    assert abs(first.cost - second.cost) < 0.01


def test_a_mission_follows_a_module_from_one_robot_to_another():
    world = two_robots()
    world.submit("m1", "a", family="lifting", earliest_start=1e4)
    world.run_until(lambda: "lacks the capability" in world.record("m1").reason)
    world.robots["r1"].receive(Observed(capabilities=("lift",)))
    world.run_until(lambda: world.record("m1").robot == "r1", within_s=1)
    world.robots["r1"].receive(Observed(capabilities=()))
    world.robots["r2"].receive(Observed(capabilities=("lift",)))
    world.run_until(lambda: world.record("m1").robot == "r2", within_s=1)


def test_a_fault_that_clears_during_a_round_does_not_strand_the_mission():
    world = World(corridor()).start()
    world.robots["r1"].set_fault("stuck")
    world.run_for(0.1)
    world.robots["r1"].pause()
    world.submit("m1", "a")
    world.run_for(0.1)
    world.robots["r1"].resume()
    world.run_for(0.0015)
    world.robots["r1"].set_fault(None)
    world.run_until_status("m1", "done", within_s=1)


@pytest.mark.parametrize("action", ["retry", "cancel"])
def test_a_delivery_reported_after_the_operators_decision_is_on_record_once(action):
    world = two_robots(robot_timeout_s=5)
    world.submit("m1", "a", service_s=30)
    world.run_until(lambda: world.auditor.starts["m1"])
    world.network.cut(world.robots["r1"])
    world.run_until_status("m1", "interrupted")
    world.order(Settle("m1", action))
    world.run_until(lambda: world.status("m1") in ("done", "cancelled"))
    world.network.mend(world.robots["r1"])
    world.run_until(lambda: "late_report" in world.story("m1"))
    world.daemon.crash()
    world.run_for(30)
    assert world.story("m1").count("late_report") == 1


def test_a_robot_restarted_while_it_was_leaving_is_seen_to_join_again():
    world = World(corridor()).start()
    world.submit("m1", "a", service_s=1000)
    world.run_until_status("m1", "running")
    world.robots["r1"].receive(Leave())
    world.run_until(lambda: "left" in world.story("r1"))
    world.robots["r1"].crash()
    world.run_for(15)
    assert [kind for kind in world.story("r1") if kind in ("joined", "left")] == [
        "joined",
        "left",
        "joined",
    ]


def test_a_gauge_that_lags_does_not_have_the_robot_plug_and_unplug_without_pause():
    battery = {"battery_wh": 100.0, "charge_wh": 21.0, "reserve_wh": 20.0, "charge_w": 3600.0}
    told = []
    site = corridor(robot(**battery), chargers="a")
    world = World(site, tell=lambda *words: told.append(words[-1])).start()
    world.submit("m1", "a", energy_wh=2.0, priority="urgent")
    agent = world.robots["r1"]
    report, agent.chassis._report = agent.chassis._report, lambda event: report(stuck(event))

    def stuck(event):
        return Observed(charge_wh=21.0) if isinstance(event, Observed) else event

    world.run_for(12)
    assert world.status("m1") == "assigned"
    assert 2 <= told.count(Charge()) <= 6


def test_a_robot_that_has_charged_for_an_urgent_mission_can_wait_for_its_loader():
    power = Power(standby=30, waiting=30, empty=36, loaded=36)
    low = robot(battery_wh=100, charge_wh=1, charge_w=3600, power_w=power)
    site = corridor(low, chargers="a")
    site.families["signed"] = Family(confirm=("origin",))
    world = World(site).start()
    world.submit("m1", "b", "c", family="signed", priority="urgent")
    world.run_until(lambda: world.status("m1") and world.record("m1").awaiting, within_s=12)
    world.run_for(6)
    world.order(Confirm("m1"))
    world.run_until_status("m1", "running", within_s=1)
    world.run_until_status("m1", "done", within_s=15)
    assert "withdrawn" not in world.story("m1")
