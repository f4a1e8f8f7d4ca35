"""The fleet."""

from fastapi import APIRouter

from auctioneer.core.events import Drain, Free, Pause
from auctioneer.server.api.alerts import Alerts, current_alerts
from auctioneer.server.api.errors import documented
from auctioneer.server.api.routes.calls import Call, Operator, Viewer, committed
from auctioneer.server.api.schema.orders import OrderedRobot, listed
from auctioneer.server.api.schema.robots import Fleet, Robot, RobotList, Way, WayList

router = APIRouter(prefix="/v1", tags=["Robots"])


@router.get("/robots")
async def list_robots(call: Viewer) -> RobotList:
    return RobotList(robots=[Robot.of(view) for view in call.daemon.robots()])


@router.post("/robots/{id:path}/drain", responses=documented(404))
async def drain_robot(id: str, call: Operator) -> OrderedRobot:
    """It ends the missions that it has begun. Its others are auctioned again."""
    return await _order(Drain(id, True, by=call.by), call)


@router.post("/robots/{id:path}/restore", responses=documented(404))
async def restore_robot(id: str, call: Operator) -> OrderedRobot:
    return await _order(Drain(id, False, by=call.by), call)


@router.post("/robots/{id:path}/free", responses=documented(404, 409))
async def free_robot(id: str, call: Operator) -> OrderedRobot:
    """A lost or broken robot has been moved out of the ways and places that it holds."""
    return await _order(Free(id, by=call.by), call)


async def _order(command: Drain | Free, call: Call) -> OrderedRobot:
    _, affected = await committed(call.daemon.order(command))
    robot = next(Robot.of(view) for view in call.daemon.robots() if view.record.id == command.robot)
    return OrderedRobot(**dict(robot), affected=listed(affected))


@router.get("/fleet")
async def get_fleet(call: Viewer) -> Fleet:
    """Whether it is paused, and if so which robots have yet to stop."""
    return Fleet.of(call.daemon.site_record().paused, call.daemon.robots())


@router.post("/fleet/pause")
async def pause_fleet(call: Operator) -> Fleet:
    """Robots clear the shared ways and stop, and nothing starts. This is no safety function."""
    await committed(call.daemon.order(Pause(True, by=call.by)))
    return await get_fleet(call)


@router.post("/fleet/resume")
async def resume_fleet(call: Operator) -> Fleet:
    await committed(call.daemon.order(Pause(False, by=call.by)))
    return await get_fleet(call)


@router.get("/ways")
async def list_ways(call: Viewer) -> WayList:
    """Each shared way, limited place and limited charger."""
    return WayList(ways=[Way.of(view) for view in call.daemon.ways()])


@router.get("/alerts")
def list_alerts(call: Viewer) -> Alerts:
    return current_alerts(call.daemon)
