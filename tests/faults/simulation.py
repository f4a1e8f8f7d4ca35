"""One seed: faults for a while, then calm, in which every feasible mission must end."""

from collections import Counter
from random import Random

from auctioneer.core.events import Close, Confirm, Drain, Pause, Settle
from common.model.mission import FINAL_STATUSES
from tests.faults.auditor import require
from tests.faults.mischief import Mischief
from tests.faults.sites import draw_site
from tests.faults.world import World

FAULTS_S = 20.0
RECOVERY_S = 300.0
# How often, in the calm, an operator and each robot's supervisor look in.
ROUNDS_EVERY_S = 2.0


def simulate(seed, *, store=None, tell=None):
    """Raises if a guarantee is broken. Returns how often each fault and each note occurred."""
    draw = Random(seed)
    world = World(draw_site(draw), speed=draw.choice([20, 40]), draw=draw, store=store, tell=tell)
    mischief = Mischief(world)
    mischief.plan(FAULTS_S)
    world.weather.worsen()
    world.start().run_for(FAULTS_S)
    world.timeline.tell("the faults stop")
    mischief.stop()
    _recover(world)
    world.auditor.check_nothing_vanished()
    return world.weather.met + Counter(f"note: {note.kind}" for note in world.auditor.notes)


def _recover(world):
    while True:
        _look_in(world)
        world.run_for(ROUNDS_EVERY_S)
        unsettled = list(_unsettled(world))
        if not unsettled:
            return
        require(world.timeline.now < FAULTS_S + RECOVERY_S, f"no progress: {'; '.join(unsettled)}")


def _look_in(world):
    saved, tell = world.store.load(), world.daemon.receive
    for robot in world.robots.values():
        robot.start()
    for passage in saved.site.closures:
        tell(Close((passage.one, passage.other), closed=False))
    for record in saved.robots:
        if record.drained:
            tell(Drain(record.id, drained=False))
    for record in saved.missions:
        if record.awaiting:
            tell(Confirm(record.id))
        if record.status == "interrupted" or (record.status == "cancelled" and record.carrier):
            tell(_careful_decision(world, record))
    if saved.site.paused:
        tell(Pause(paused=False))


def _careful_decision(world, record):
    """The operator first looks where the load is."""
    if record.id in world.auditor.carried_out:
        return Settle(record.id, "done")
    if record.status == "cancelled":
        return Settle(record.id, "cancel")
    on_board = record.carrier and record.id in world.robots[record.carrier].chassis.loads
    return Settle(record.id, "retry", None if on_board else record.mission.origin)


def _unsettled(world):
    saved = world.store.load()
    records = {record.id: record for record in saved.missions}
    for record in saved.missions:
        if not (record.status == "waiting" and record.reason and _hopeless(world, record, records)):
            yield f"{record.id} is {record.status} ({record.robot or record.reason})"
    in_fleet = {record.id for record in saved.robots if record.in_fleet}
    for name, robot in world.robots.items():
        if not (robot.alive and robot.core.connected and name in in_fleet):
            yield f"{name} is not in the fleet"
        elif robot.memory and (robot.memory.attempts or robot.memory.reports):
            yield f"{name} has an attempt that is not on record"
        elif world.site.map.ways.kinds.get(robot.chassis.occupied) == "way":
            yield f"{name} is in a shared way"


def _hopeless(world, record, records):
    mission = record.mission
    before = records.get(mission.after)
    if before and before.status not in FINAL_STATUSES and _hopeless(world, before, records):
        return True
    return not any(
        (mission.load or 0) <= robot.capacity
        and mission.pinned_to in (None, robot.id)
        and mission.capability in (None, *robot.capabilities)
        for robot in world.site.robots.values()
    )
