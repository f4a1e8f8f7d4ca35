"""Describing the robot and its plan to the auctioneer."""

from math import inf

from common.model.queues import BLOCKED_S, YIELDS_TO, Urgency
from common.model.stops import Stop, StopKind
from common.model.units import MAX_TEXT_LENGTH
from common.wire.attempts import Progress
from common.wire.claims import Holding
from common.wire.messages import Activity, Status
from common.wire.observations import Notice
from common.wire.plans import Phase, PlannedCharge, PlannedMission
from robot_agent.core.events import Act, Await, Charge, Drive
from robot_agent.core.executor import GRANT_PATIENCE_S, Executor
from robot_agent.core.goals import Recharge, Serve
from robot_agent.core.link import Link

ACTING: dict[StopKind, Phase] = {
    "load": "loading",
    "work": "loading",
    "call": "carrying",
    "unload": "unloading",
    "return": "unloading",
}


def status_of(
    executor: Executor,
    link: Link,
    version: int,
    notices: tuple[Notice, ...],
    now: float,
    clock: float | None,
) -> Status:
    pilot, attempts, fault = executor.pilot, executor.attempts, executor.fault(now)
    step, charge_wh = pilot.step, pilot.meter.charge_wh(now)
    awaited = step.stop if isinstance(step, Await) and not pilot.stopping else None
    return Status(
        robot=link.robot,
        session=link.session,
        epoch=link.epoch or "",
        sequence=link.next_sequence(),
        version=version,
        place=pilot.place,
        activity=_activity(executor),
        capabilities=executor.vehicle.robot.capabilities,
        heading=_heading(executor),
        charge_wh=charge_wh if charge_wh < inf else None,
        plan=_planned_missions(executor, now),
        charges=_planned_charges(executor, now) if executor.vehicle.chargers else (),
        asking=attempts.asking,
        underway=tuple([Progress(each.ticket, each.served) for each in attempts.running.values()]),
        reports=attempts.reports,
        recollection=attempts.deeds.tell(attempts.running.values()),
        hand_backs=tuple(executor.plan.hand_backs.values()),
        claim=executor.mover.claims.claim,
        holding=_holding(executor, now) if executor.vehicle.map.ways.capacities else None,
        route=pilot.ahead if isinstance(step, Drive) else (),
        awaiting=(awaited.mission.id, awaited.confirm) if awaited and awaited.confirm else None,
        notices=notices,
        timing=pilot.stopwatch.latest,
        still=not isinstance(step, (Drive, Act)),
        fault=fault and fault[:MAX_TEXT_LENGTH],
        setbacks=executor.losses.setbacks,
        leaving=executor.leaving,
        gone=executor.leaving and executor.is_finished,
        clock=clock,
    )


def _activity(executor: Executor) -> Activity:
    step = executor.pilot.step
    if executor.attempts.running:
        return "running"
    if isinstance(step, (Drive, Charge)):
        return "moving" if isinstance(step, Drive) else "charging"
    if executor.mover.claims.is_waiting and not isinstance(executor.goal, Recharge):
        return "waiting"
    return "waiting" if isinstance(executor.goal, Serve) else "idle"


def _heading(executor: Executor) -> str | None:
    step, goal = executor.pilot.step, executor.goal
    if isinstance(step, Act):
        return step.stop.mission.destination
    if isinstance(step, Drive):
        return step.leg.target
    going = isinstance(goal, (Serve, Recharge)) and goal.place != executor.pilot.place
    return goal.place if going and isinstance(goal, (Serve, Recharge)) else None


def _planned_missions(executor: Executor, now: float) -> tuple[PlannedMission, ...]:
    step, plan, losses = executor.pilot.step, executor.plan, executor.losses.present
    fixed = {part[0].mission.id for part in plan.parts[: plan.committed]}
    approached = executor.goal.stop if isinstance(executor.goal, Serve) else None
    unstarted, ends = [], {}
    for first, last in executor.schedule.spans():
        mission = first.stop.mission
        if not first.stop.is_first:
            ends[mission.id] = last.end
            continue
        name, movable = mission.id, mission.id not in fixed and not mission.pinned_to
        phase = _phase(name, step, "approaching" if first.stop == approached else "queued")
        loss = losses.get(name, 0.0)
        unstarted.append(
            PlannedMission(name, first.start, last.end, loss, first.trip_s, movable, phase)
        )
    running = [
        PlannedMission(
            name,
            attempt.start,
            ends[name] if name in ends else executor.pilot.free(now)[1],
            losses.get(name, 0.0),
            movable=False,
            phase=_phase(name, step, "carrying"),
        )
        for name, attempt in executor.attempts.running.items()
    ]
    return (*running, *unstarted)


def _phase(name: str, step: object, otherwise: Phase) -> Phase:
    if not (isinstance(step, (Act, Await)) and step.stop.mission.id == name):
        return otherwise
    if isinstance(step, Await):
        return "awaiting_confirmation"
    return "carrying" if step.whole and step.stop.kind == "load" else ACTING[step.stop.kind]


def _planned_charges(executor: Executor, now: float) -> tuple[PlannedCharge, ...]:
    goal, visits = executor.goal, executor.schedule.visits
    stops = [visit.charge_before for visit in visits if visit.charge_before]
    planned = [PlannedCharge(stop.place, stop.start, stop.end) for stop in stops]
    if isinstance(goal, Recharge) and not (visits and visits[0].charge_before):
        start = executor.pilot.due_at or now
        planned.insert(0, PlannedCharge(goal.place, start, max(goal.until, start)))
    return tuple(planned)


def _holding(executor: Executor, now: float) -> Holding | None:
    pilot, claims, goal = executor.pilot, executor.mover.claims, executor.goal
    names = claims.held(executor.vehicle.map.ways, pilot.place)
    if not names:
        return None
    until = pilot.free(now)[1]
    yields_to: Urgency | None = None
    if executor.fault(now) and not pilot.step:
        until = now + BLOCKED_S if executor.driver_fault else executor.rest.until
    elif isinstance(pilot.step, (Drive, Act, Await)) or executor.mover.refuge:
        pass
    elif isinstance(goal, Recharge):
        there = goal.place == pilot.place
        until, yields_to = (max(goal.until, now), YIELDS_TO[goal.urgency]) if there else (now, None)
    elif not isinstance(goal, Serve) or _waits_long(executor, goal.stop, now):
        yields_to = 0
    return Holding(names, until, claims.route, yields_to)


def _waits_long(executor: Executor, stop: Stop, now: float) -> bool:
    early = stop.place == executor.pilot.place and stop.release > now + GRANT_PATIENCE_S
    return early or executor.has_waited_for_grant(now)
