"""The fleet."""

from fastapi import APIRouter

from auctioneer.core.events import Drain
from auctioneer.server.api.alerts import Alerts, current_alerts
from auctioneer.server.api.errors import documented
from auctioneer.server.api.routes.calls import Call, Operator, Viewer, committed
from auctioneer.server.api.schema.robots import Robot, RobotList

router = APIRouter(prefix="/v1", tags=["Robots"])


@router.get("/robots")
async def list_robots(call: Viewer) -> RobotList:
    return RobotList(robots=[Robot.of(view) for view in call.daemon.robots()])


@router.post("/robots/{id:path}/drain", responses=documented(404))
async def drain_robot(id: str, call: Operator) -> Robot:
    """It ends its running mission. Its others are auctioned again."""
    return await _set_drained(id, True, call)


@router.post("/robots/{id:path}/restore", responses=documented(404))
async def restore_robot(id: str, call: Operator) -> Robot:
    return await _set_drained(id, False, call)


async def _set_drained(name: str, drained: bool, call: Call) -> Robot:
    await committed(call.daemon.order(Drain(name, drained, by=call.by)))
    return next(Robot.of(view) for view in call.daemon.robots() if view.record.id == name)


@router.get("/alerts")
def list_alerts(call: Viewer) -> Alerts:
    return current_alerts(call.daemon)
