"""Robots and their plans."""

from msgspec.structs import asdict
from pydantic import BaseModel, Field

from auctioneer.server.daemon.handle import RobotView
from common.wire.messages import Activity


class PlannedMission(BaseModel):
    mission: str
    start: float
    end: float
    trip_s: float = Field(description="The empty trip before it")
    late_s: float


class PlannedCharge(BaseModel, from_attributes=True):
    place: str
    start: float
    end: float


class Robot(BaseModel):
    id: str
    online: bool
    place: str | None = Field(description="Where it was last known to be")
    plan: list[str] = Field(description="Its missions in order, the running one first")
    running: str | None
    loads: list[str] = Field(description="The missions on board")
    activity: Activity | None
    heading: str | None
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
        equipped = status or spec
        return cls(
            id=record.id,
            online=view.online,
            place=record.place or (spec.place if spec else None),
            plan=view.plan,
            running=view.running,
            loads=view.loads,
            activity=status.activity if status else None,
            heading=status.heading if status else None,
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
                    **asdict(entry), late_s=max(0.0, entry.end - view.due[entry.mission])
                )
                for entry in (status.plan if status else ())
                if entry.mission in view.due
            ],
            charges=[PlannedCharge.model_validate(c) for c in (status.charges if status else ())],
        )


class RobotList(BaseModel):
    robots: list[Robot]
