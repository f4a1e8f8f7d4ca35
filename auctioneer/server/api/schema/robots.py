"""Robots and their plans."""

from msgspec.structs import asdict
from pydantic import BaseModel, Field

from auctioneer.server.daemon.views import RobotView, WayView
from common.model.ways import Kind
from common.wire.messages import Activity


class PlannedMission(BaseModel):
    mission: str
    start: float
    end: float
    trip_s: float = Field(description="The empty trip before it")
    late_s: float
    room: float = Field(description="How much of the robot's `capacity` it takes")


class Waypoint(BaseModel):
    place: str
    at: float


class PlannedCharge(BaseModel, from_attributes=True):
    place: str
    start: float
    end: float


class Robot(BaseModel):
    id: str
    online: bool
    place: str | None = Field(description="Where it was last known to be")
    plan: list[str] = Field(description="Its missions in order, the running one first")
    running: str | None = Field(description="The first of `under_way`")
    under_way: list[str]
    loads: list[str] = Field(description="The missions on board")
    activity: Activity | None
    heading: str | None
    route: list[Waypoint] = Field(description="The leg that it is driving, with expected times")
    still: bool = Field(description="Neither driving nor at work")
    holds: tuple[str, ...] = Field(description="Shared ways, limited places and chargers")
    waits_for: str | None = Field(description="What it has claimed and not yet been granted")
    capacity: float
    quiet: bool = Field(description="Online, but not heard for a few seconds, as in a lift")
    lost: str | None = Field(description="Why it was lost, until it is back or drained")
    leaving: bool
    drained: bool
    fault: str | None = Field(description="Why it takes no missions for now")
    capabilities: tuple[str, ...]
    charge_wh: float | None
    battery_wh: float | None
    reserve_wh: float
    timetable: list[PlannedMission] = Field(description="The plan, as the robot last timed it")
    charges: list[PlannedCharge]

    @classmethod
    def of(cls, view: RobotView) -> "Robot":
        record, spec, status = view.record, view.spec, view.status if view.online else None
        equipped, capacity = status or spec, spec.capacity if spec else 1.0
        return cls(
            id=record.id,
            online=view.online,
            place=record.place or (spec.place if spec else None),
            plan=view.plan,
            running=next(iter(view.under_way), None),
            under_way=view.under_way,
            loads=view.loads,
            activity=status.activity if status else None,
            heading=status.heading if status else None,
            route=[Waypoint(place=place, at=at) for place, at in (status.route if status else ())],
            still=status is not None and status.still,
            holds=record.holds,
            waits_for=", ".join(view.waits_for) or None,
            capacity=capacity,
            quiet=view.quiet,
            lost=record.lost,
            leaving=status is not None and status.leaving,
            drained=record.drained,
            fault=status.fault if status else None,
            capabilities=equipped.capabilities if equipped else (),
            charge_wh=view.status.charge_wh if view.status else None,
            battery_wh=spec.battery_wh if spec else None,
            reserve_wh=spec.reserve_wh if spec else 0.0,
            timetable=[
                PlannedMission(
                    **asdict(entry),
                    late_s=max(0.0, entry.end - mission.due),
                    room=mission.load or capacity,
                )
                for entry in (status.plan if status else ())
                if (mission := view.missions.get(entry.mission))
            ],
            charges=[PlannedCharge.model_validate(c) for c in (status.charges if status else ())],
        )


class RobotList(BaseModel):
    robots: list[Robot]


class Fleet(BaseModel):
    paused: bool
    not_stopped: list[str] = Field(description="While paused, robots that still drive or work")
    unheard: list[str] = Field(description="While paused, robots out of reach, which may not know")

    @classmethod
    def of(cls, paused: bool, views: list[RobotView]) -> "Fleet":
        expected = [v for v in views if paused and (v.record.in_fleet or v.record.lost)]
        heard = {v.record.id: v for v in expected if v.online and not v.quiet}
        return cls(
            paused=paused,
            not_stopped=[name for name, view in heard.items() if not view.has_stopped],
            unheard=[view.record.id for view in expected if view.record.id not in heard],
        )


class Waiter(BaseModel):
    robot: str
    since: float


class Way(BaseModel):
    name: str
    kind: Kind
    capacity: int
    holders: list[str]
    waiting: list[Waiter] = Field(description="In their turn")
    usual_wait_s: float

    @classmethod
    def of(cls, view: WayView) -> "Way":
        waiting = [Waiter(robot=robot, since=since) for robot, since in view.waiting]
        return cls.model_validate(vars(view) | {"waiting": waiting})


class WayList(BaseModel):
    ways: list[Way]
