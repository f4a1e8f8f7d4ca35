"""What the agent must have on disk, and how it takes up from there."""

from math import inf

from common.model.vehicle import Vehicle
from common.wire.messages import Welcome
from robot_agent.core.executor import Executor
from robot_agent.core.memory import Memory
from robot_agent.core.meter import Meter
from robot_agent.core.pilot import Pilot


def woken_pilot(memory: Memory, vehicle: Vehicle, welcome: Welcome) -> Pilot:
    robot, now = vehicle.robot, welcome.now
    places = (memory.place, welcome.last_place, robot.place)
    place = next(place for place in places if place and place in vehicle.map.index)
    charge_wh = robot.initial_charge_wh
    if robot.battery_wh is not None and memory.charge_wh is not None:
        charge_wh = memory.charge_wh
    meter = Meter(vehicle, now, charge_wh, memory.period_start, memory.spent_wh)
    return Pilot(vehicle, place, meter, ready_at=now + robot.ready_s)


def newer_memory(old: Memory, executor: Executor, now: float) -> Memory | None:
    """Saved when an attempt changes or the robot comes to rest, not at each place passed."""
    attempts, pilot = executor.attempts, executor.pilot
    place = pilot.rested_at if pilot.step else pilot.place
    running = tuple(attempts.running.values())
    known = (attempts.session, place, attempts.asking, running, attempts.reports)
    if known == (old.session, old.place, old.asking, old.attempts, old.reports):
        return None
    charge_wh = pilot.meter.charge_wh(now)
    return Memory(
        robot=executor.vehicle.robot.id,
        session=attempts.session,
        place=place,
        charge_wh=charge_wh if charge_wh < inf else None,
        period_start=pilot.meter.period_start,
        spent_wh=pilot.meter.spent_wh,
        asking=attempts.asking,
        attempts=running,
        reports=attempts.reports,
        recollection=attempts.deeds.kept,
    )
