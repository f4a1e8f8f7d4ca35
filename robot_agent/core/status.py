"""Describing the robot and its plan to the auctioneer."""

from math import inf

from common.model.units import MAX_TEXT_LENGTH
from common.wire.messages import Activity, ChargerClaim, PlannedCharge, PlannedMission, Status
from robot_agent.core.conduct import Conduct
from robot_agent.core.events import CarryOut, Charge, GoTo
from robot_agent.core.goals import Recharge, Start
from robot_agent.core.link import Link

ACTIVITIES: dict[type, Activity] = {GoTo: "moving", CarryOut: "running", Charge: "charging"}


def status_of(
    conduct: Conduct, link: Link, version: int, now: float, clock: float | None
) -> Status:
    pilot, attempts, fault = conduct.pilot, conduct.attempts, conduct.fault(now)
    standing: Activity = "waiting" if isinstance(conduct.goal, Start) else "idle"
    charge_wh = pilot.meter.charge_wh(now)
    return Status(
        robot=link.robot,
        session=link.session,
        epoch=link.epoch or "",
        sequence=link.next_sequence(),
        version=version,
        place=pilot.place,
        activity=ACTIVITIES.get(type(pilot.step), standing),
        capabilities=conduct.vehicle.robot.capabilities,
        heading=_heading(conduct),
        charge_wh=charge_wh if charge_wh < inf else None,
        plan=_planned_missions(conduct, now),
        charges=_planned_charges(conduct, now),
        asking=attempts.asking,
        running=attempts.running.ticket if attempts.running else None,
        reports=attempts.reports,
        hand_backs=tuple(conduct.plan.hand_backs.values()),
        charger=_charger_claim(conduct, now),
        fault=fault and fault[:MAX_TEXT_LENGTH],
        setbacks=conduct.setbacks,
        leaving=conduct.leaving,
        gone=conduct.leaving and not attempts.running,
        clock=clock,
    )


def _heading(conduct: Conduct) -> str | None:
    step = conduct.pilot.step
    if isinstance(step, CarryOut):
        return step.mission.destination
    return step.place if isinstance(step, GoTo) else None


def _planned_missions(conduct: Conduct, now: float) -> tuple[PlannedMission, ...]:
    planned = [
        PlannedMission(
            visit.mission.id,
            visit.start,
            visit.end,
            conduct.loss(visit),
            visit.trip_s,
            movable=position >= conduct.plan.committed and not visit.mission.pinned_to,
        )
        for position, visit in enumerate(conduct.schedule.visits)
    ]
    if running := conduct.attempts.running:
        end = conduct.outset(now).at
        planned.insert(0, PlannedMission(running.mission.id, running.start, end, movable=False))
    return tuple(planned)


def _planned_charges(conduct: Conduct, now: float) -> tuple[PlannedCharge, ...]:
    stops = [visit.stop_before for visit in conduct.schedule.visits if visit.stop_before]
    planned = [PlannedCharge(stop.place, stop.start, stop.end) for stop in stops]
    goal, visits = conduct.goal, conduct.schedule.visits
    if isinstance(goal, Recharge) and not (visits and visits[0].stop_before):
        start = conduct.pilot.due_at or now
        planned.insert(0, PlannedCharge(goal.place, start, max(goal.until, start)))
    return tuple(planned)


def _charger_claim(conduct: Conduct, now: float) -> ChargerClaim | None:
    """A place is claimed on arrival, and until the robot is really off the charger."""
    pilot, goal = conduct.pilot, conduct.goal
    if not conduct.vehicle.map.place(pilot.place).charger_capacity:
        return None
    plugged = isinstance(pilot.step, Charge)
    if isinstance(goal, Recharge) and goal.place == pilot.place and (plugged or not pilot.step):
        return ChargerClaim(goal.place, goal.urgency, goal.until, plugged)
    return ChargerClaim(pilot.place, 0, now, plugged) if plugged else None
