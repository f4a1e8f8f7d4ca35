"""Confirming, cancelling and changing a mission."""

from fastapi import APIRouter

from auctioneer.core import events
from auctioneer.core.events import MissionCommand
from auctioneer.core.records import MissionRecord
from auctioneer.server.api.errors import Refused, documented
from auctioneer.server.api.routes.calls import Call, LocalRequester, Operator, committed
from auctioneer.server.api.schema.bodies import Changes, Confirmation, Pinning, Settlement
from auctioneer.server.api.schema.orders import OrderedMission, listed
from common.errors import FieldError
from common.model.mission import End

router = APIRouter(prefix="/v1", tags=["Missions"])


@router.post("/missions/{id:path}/confirm", responses=documented(404, 409))
async def confirm_mission(
    id: str, call: LocalRequester, body: Confirmation | None = None
) -> OrderedMission:
    """For a robot that waits. A requester confirms its own missions, and at its own place."""
    record = await call.mission(id)
    end = (body and body.at) or _end_at_hand(record)
    if not call.caller.may_confirm(record, place := getattr(record.mission, end)):
        raise Refused(
            403, f"mission {id!r} is another requester's, and {call.by!r} is not tied to {place!r}"
        )
    if end in record.confirmed:
        return OrderedMission(**dict(call.shown(record)), affected=[])
    return await _order(events.Confirm(id, end, by=call.by), call)


def _end_at_hand(record: MissionRecord) -> End:
    """A second press, before the robot has left, is for the same end as the first."""
    if record.awaiting:
        return record.awaiting.end
    if record.custody == "origin" or record.mission.is_in_place:
        return record.confirmed[-1] if record.confirmed else "origin"
    return "destination"


@router.delete("/missions/{id:path}", responses=documented(404, 409))
async def cancel_mission(id: str, call: LocalRequester) -> OrderedMission:
    """A load on board waits for an operator, or goes back. A requester may cancel only its own."""
    if call.caller.role != "operator" and not call.caller.owns(await call.mission(id)):
        raise Refused(403, f"mission {id!r} is another requester's; ask an operator")
    return await _order(events.Cancel(id, by=call.by), call)


@router.patch("/missions/{id:path}", responses=documented(404, 409))
async def edit_mission(id: str, body: Changes, call: Operator) -> OrderedMission:
    """Change its priority or dates, and auction it again. Not once it is running."""
    if not (changes := body.given(call.daemon.site.timezone, call.daemon.now())):
        raise FieldError("body", "changes nothing; give `priority` or a date")
    return await _order(events.Edit(id, changes, by=call.by), call)


@router.post("/missions/{id:path}/pin", responses=documented(404, 409))
async def pin_mission(id: str, body: Pinning, call: Operator) -> OrderedMission:
    """Only that robot may bid for it, under the same checks as ever."""
    return await _order(events.Pin(id, body.robot, by=call.by), call)


@router.post("/missions/{id:path}/settle", responses=documented(404, 409))
async def settle_mission(id: str, body: Settlement, call: Operator) -> OrderedMission:
    """Decide an interrupted mission, or the load of a cancelled one."""
    return await _order(events.Settle(id, body.action, body.origin, by=call.by), call)


async def _order(command: MissionCommand, call: Call) -> OrderedMission:
    record, affected = await committed(call.daemon.order(command))
    assert record is not None
    return OrderedMission(**dict(call.shown(record)), affected=listed(affected))
