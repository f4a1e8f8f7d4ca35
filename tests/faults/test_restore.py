"""A backup is restored under a fleet that has gone on working since it was taken."""

from copy import deepcopy
from random import Random

import pytest
from msgspec.structs import replace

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
