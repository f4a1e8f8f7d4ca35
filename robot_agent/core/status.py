"""Describing the robot and its plan to the auctioneer."""

from math import inf

from common.model.units import MAX_TEXT_LENGTH
from common.wire.messages import Activity, ChargerClaim, PlannedCharge, PlannedMission, Status
from robot_agent.core.events import CarryOut, Charge, GoTo
from robot_agent.core.executor import Executor
from robot_agent.core.goals import Recharge, Start
from robot_agent.core.link import Link

ACTIVITIES: dict[type, Activity] = {GoTo: "moving", CarryOut: "running", Charge: "charging"}


def status_of(
    executor: Executor, link: Link, version: int, now: float, clock: float | None
) -> Status:
    pilot, attempts, fault = executor.pilot, executor.attempts, executor.fault(now)
    standing: Activity = "waiting" if isinstance(executor.goal, Start) else "idle"
    charge_wh = pilot.meter.charge_wh(now)
    return Status(
        robot=link.robot,
        session=link.session,
        epoch=link.epoch or "",
        sequence=link.next_sequence(),
        version=version,
        place=pilot.place,
        activity=ACTIVITIES.get(type(pilot.step), standing),
        capabilities=executor.vehicle.robot.capabilities,
        heading=_heading(executor),
        charge_wh=charge_wh if charge_wh < inf else None,
        plan=_planned_missions(executor, now),
        charges=_planned_charges(executor, now),
        asking=attempts.asking,
        running=attempts.running.ticket if attempts.running else None,
        reports=attempts.reports,
        hand_backs=tuple(executor.plan.hand_backs.values()),
        charger=_charger_claim(executor, now),
        fault=fault and fault[:MAX_TEXT_LENGTH],
        setbacks=executor.setbacks,
        leaving=executor.leaving,
        gone=executor.leaving and not attempts.running,
        clock=clock,
    )


def _heading(executor: Executor) -> str | None:
    step = executor.pilot.step
    if isinstance(step, CarryOut):
        return step.mission.destination
    return step.place if isinstance(step, GoTo) else None


def _planned_missions(executor: Executor, now: float) -> tuple[PlannedMission, ...]:
    planned = [
        PlannedMission(
            visit.mission.id,
            visit.start,
            visit.end,
            executor.loss(visit),
            visit.trip_s,
            movable=position >= executor.plan.committed and not visit.mission.pinned_to,
        )
        for position, visit in enumerate(executor.schedule.visits)
    ]
    if running := executor.attempts.running:
        end = executor.outset(now).at
        planned.insert(0, PlannedMission(running.mission.id, running.start, end, movable=False))
    return tuple(planned)


def _planned_charges(executor: Executor, now: float) -> tuple[PlannedCharge, ...]:
    stops = [visit.stop_before for visit in executor.schedule.visits if visit.stop_before]
    planned = [PlannedCharge(stop.place, stop.start, stop.end) for stop in stops]
    goal, visits = executor.goal, executor.schedule.visits
    if isinstance(goal, Recharge) and not (visits and visits[0].stop_before):
        start = executor.pilot.due_at or now
        planned.insert(0, PlannedCharge(goal.place, start, max(goal.until, start)))
    return tuple(planned)


def _charger_claim(executor: Executor, now: float) -> ChargerClaim | None:
    """A place is claimed on arrival, and until the robot is really off the charger."""
    pilot, goal = executor.pilot, executor.goal
    if not executor.vehicle.map.place(pilot.place).charger_capacity:
        return None
    plugged = isinstance(pilot.step, Charge)
    if isinstance(goal, Recharge) and goal.place == pilot.place and (plugged or not pilot.step):
        return ChargerClaim(goal.place, goal.urgency, goal.until, plugged)
    return ChargerClaim(pilot.place, 0, now, plugged) if plugged else None
