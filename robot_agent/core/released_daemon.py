"""An auctioneer that knows nothing of stops. It has no shared ways, and no loads to share."""

from msgspec.structs import replace

from common.model.ways import charger_name
from common.wire.attempts import Grant, Ticket
from common.wire.claims import ChargerClaim
from common.wire.messages import Assignment, Status
from robot_agent.core.events import Charge
from robot_agent.core.executor import Executor
from robot_agent.core.goals import Recharge


def assignment(heard: Assignment, executor: Executor) -> Assignment:
    tickets: list[Ticket] = [attempt.ticket for attempt in executor.attempts.running.values()]
    tickets = [each for each in tickets if each.token == heard.stop and each != heard.grant]
    tickets += [heard.grant] if heard.grant else []
    grants = [Grant(each, "stop" if each.token == heard.stop else "go") for each in tickets]
    claims, leased = executor.mover.claims, heard.charger and charger_name(heard.charger)
    is_cleared = claims.claim and claims.claim.needs == (leased,)
    return replace(
        heard,
        grants=tuple(grants),
        cleared=claims.claim.token if claims.claim and is_cleared else None,
        give_way=claims.charger if claims.charger != leased else None,
    )


def status(present: Status, executor: Executor, now: float) -> Status:
    goal, place, claim = executor.goal, executor.pilot.place, None
    plugged = isinstance(executor.pilot.step, Charge)
    if executor.vehicle.map.place(place).charger_capacity:
        if isinstance(goal, Recharge) and goal.place == place and not executor.pilot.is_driving:
            claim = ChargerClaim(place, goal.urgency, goal.until, plugged)
        elif plugged:
            claim = ChargerClaim(place, 0, now, plugged)
    running = present.underway[0].ticket if present.underway else None
    return replace(present, running=running, charger=claim)
