"""Missions that come round by the clock."""

from fastapi import APIRouter, Response

from auctioneer.server.api.errors import documented, when_repeated
from auctioneer.server.api.routes.calls import Operator, Viewer, committed
from auctioneer.server.api.schema.orders import OrderedRecurring, listed
from auctioneer.server.api.schema.recurring import NewRecurring, Recurring, RecurringList

router = APIRouter(prefix="/v1/recurring", tags=["Recurring missions"])


@router.get("")
def list_recurring(call: Viewer) -> RecurringList:
    zone, recurrences = call.daemon.site.timezone, call.daemon.recurrences().values()
    return RecurringList(recurring=[Recurring.of(each, zone) for each in recurrences])


@router.post("", status_code=201, responses=when_repeated(Recurring))
async def add_recurring(body: NewRecurring, call: Operator, response: Response) -> Recurring:
    daemon = call.daemon
    recurrence = body.recurrence(daemon.site, daemon.now(), call.by)
    response.status_code = 201 if await committed(daemon.add_recurrence(recurrence)) else 200
    return Recurring.of(daemon.recurrences().get(body.id, recurrence), daemon.site.timezone)


@router.delete("/{id:path}", responses=documented(404))
async def remove_recurring(id: str, call: Operator, cancel: bool = False) -> OrderedRecurring:
    """The missions that it has made are named. They stay, unless `cancel` ends those not begun."""
    affected = await committed(call.daemon.remove_recurrence(id, call.by, cancel=cancel))
    return OrderedRecurring(recurring=list_recurring(call).recurring, affected=listed(affected))
