"""A backup is restored under a fleet that has gone on working since it was taken."""

from copy import deepcopy
from random import Random

import pytest
from msgspec.structs import replace

from auctioneer.core.events import Cancel, Drain, Settle
from auctioneer.core.recall import HOLDING
from auctioneer.core.records import Changes
from robot_agent.core import deeds
from tests.faults.world import World
from tests.support.corridor import PLACES, corridor, robot


def fleet():
    return World(corridor(robot("r1", "a"), robot("r2", "f"), robot_timeout_s=8)).start()


def back_up(world, *, marked=True):
    """Without the mark, it is a copy made by other means."""
    copy, auditor = deepcopy(world.store), world.auditor
    if marked:
        copy.commit(Changes(site=replace(copy.load().site, backup_at=auditor.notes[-1].at)), {})
    return copy, set(auditor.accepted), dict(auditor.statuses)


def restore(world, backup):
    world.daemon.leader.kill()
    world.database.was_restored = True
    copy, world.auditor.accepted, world.auditor.statuses = backup
    vars(world.store).update(vars(copy))
    # Until the robots have told, the record cannot know where the loads are.
    world.auditor._check_custody = lambda _chassis: None
    world.daemon.start()


@pytest.mark.parametrize("seed", range(16))
def test_each_mission_is_done_once_whenever_the_backup_is_taken_and_restored(seed):
    world, draw, names = fleet(), Random(seed), [f"m{number}" for number in range(6)]
    for name in names:
        world.submit(name, *draw.sample(PLACES, 2), service_s=30)
    world.run_for(draw.uniform(0, 60))
    backup = back_up(world)
    world.run_for(draw.uniform(0, 120))
    restore(world, backup)
    world.run_until(lambda: all(world.status(name) == "done" for name in names), within_s=400)
    assert world.auditor.starts == dict.fromkeys(names, 1)


def done_since_a_backup(*, marked=True):
    world = fleet()
    world.submit("done", "f", earliest_start=20)
    world.submit("undone", "a", capability="flying")
    world.submit("next year", "a", earliest_start=3e7)
    backup = back_up(world, marked=marked)
    world.run_until_status("done", "done")
    world.run_for(1)
    return world, backup


@pytest.mark.parametrize("mishap", ["away", "memory lost", "forgotten"])
def test_what_a_robot_cannot_vouch_for_goes_to_an_operator(mishap, monkeypatch):
    monkeypatch.setattr(deeds, "KEPT", 1 if mishap == "forgotten" else deeds.KEPT)
    world, backup = done_since_a_backup()
    world.submit("later", "f")
    world.run_until_status("later", "done")
    if mishap != "forgotten":
        world.robots["r2"].kill()
    if mishap == "memory lost":
        world.robots["r2"].memory = None
        world.robots["r2"].start()
    restore(world, backup)
    world.run_until_status("done", "interrupted", within_s=10)
    assert "r2 cannot say" in world.record("done").reason
    assert (world.status("undone"), world.status("next year")) == ("interrupted", "assigned")
    world.submit("new", "a")
    world.run_until_status("new", "done")


def test_a_robot_that_comes_back_late_still_clears_what_it_did():
    world, backup = done_since_a_backup()
    world.robots["r2"].kill()
    restore(world, backup)
    world.run_until_status("done", "interrupted")
    world.robots["r2"].start()
    world.run_until_status("done", "done", within_s=2)


def test_a_copy_made_by_other_means_is_recognised_by_what_a_robot_remembers():
    world, backup = done_since_a_backup(marked=False)
    restore(world, backup)
    world.run_for(10)
    assert (world.status("done"), world.auditor.starts["done"]) == ("done", 1)
    assert world.status("undone") == "waiting"


def test_a_mission_that_the_backup_lacks_is_not_run_again_when_it_is_resent():
    world, backup = done_since_a_backup()
    world.submit("later", "a")
    world.run_until_status("later", "done")
    restore(world, backup)
    world.run_for(10)
    world.submit("later", "a")
    world.run_until_status("later", "interrupted", within_s=1)
    assert "r1 remembers doing it" in world.record("later").reason


def restart(world):
    world.daemon.leader.kill()
    world.daemon.start()
    world.run_for(1)


@pytest.mark.parametrize("before", ["never joined", "drained when lost"])
def test_a_robot_outside_the_backups_fleet_is_awaited_too(before):
    if before == "drained when lost":
        world = fleet()
        world.robots["r2"].kill()
        world.run_for(10)
        world.order(Drain("r2"))
        world.order(Drain("r2", drained=False))
    else:
        world = World(corridor(robot("r1", "a"), robot("r2", "f"), robot_timeout_s=8))
        world.daemon.start()
        world.robots["r1"].start()
        world.run_for(3)
    world.submit("m", "f", earliest_start=world.daemon.leader.now + 200)
    backup = back_up(world)
    world.robots["r2"].start()
    world.robots["r1"].kill()
    world.run_until_status("m", "done")
    world.robots["r1"].start()
    world.robots["r2"].kill()
    restore(world, backup)
    world.run_for(60)
    assert (world.status("m"), world.auditor.starts["m"]) == ("interrupted", 1)
    assert "r2 cannot say" in world.record("m").reason


@pytest.mark.parametrize("marked", [True, False])
@pytest.mark.parametrize("away", ["never", "after the restart", "until the restart"])
def test_a_resent_mission_is_not_run_again_after_a_further_restart(away, marked):
    world, backup = done_since_a_backup(marked=marked)
    world.submit("later", "a")
    world.run_until_status("later", "done")
    if away == "until the restart":
        world.robots["r1"].kill()
    restore(world, backup)
    world.run_for(10)
    if away == "after the restart":
        world.robots["r1"].kill()
    restart(world)
    if away == "until the restart":
        world.robots["r1"].start()
        world.run_for(1)
    world.submit("later", "a")
    world.run_for(30)
    assert (world.status("later"), world.auditor.starts["later"]) == ("interrupted", 1)
    world.order(Settle("later", "retry"))
    restart(world)
    world.run_until_status("later", "done")
    assert [note.text for note in world.auditor.notes].count(HOLDING) == 1


@pytest.mark.parametrize(("marked", "stranded"), [(True, False), (False, False), (True, True)])
def test_an_operator_hears_once_of_a_load_whose_mission_the_backup_lacks(marked, stranded):
    world = fleet()
    backup = back_up(world, marked=marked)
    world.submit("delivered", "a", "b")
    world.run_until_status("delivered", "done")
    world.submit("later", "a", "f", service_s=5, pinned_to="r1")
    world.run_until(lambda: world.record("later").custody == "robot")
    if stranded:
        world.order(Cancel("later"))
        world.run_until(lambda: "stranded" in world.story("later"))
    restore(world, backup)
    world.run_for(0.3)
    restart(world)
    world.run_for(30)
    warnings = [note for note in world.auditor.notes if note.kind == "warning" and note.mission]
    assert [(note.mission, note.robot) for note in warnings] == [("later", "r1")]
    strays = [(r.id, load.mission) for r in world.store.load().robots for load in r.stray_loads]
    assert strays == [("r1", "later")]
