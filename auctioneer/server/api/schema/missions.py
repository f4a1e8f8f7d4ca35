"""Missions and their history."""

from msgspec.structs import asdict
from pydantic import BaseModel, Field

from auctioneer.core.records import MissionRecord, Note, NoteKind
from auctioneer.server.api.errors import Problem
from auctioneer.server.api.schema.site import SlowSpot
from common.model.mission import End, OnCancel, OnInterrupt, Status
from common.model.mission import Mission as ModelMission
from common.wire import plans
from common.wire.attempts import Custody
from common.wire.plans import Phase


class Awaiting(BaseModel):
    at: End
    place: str
    since: float


class Mission(BaseModel):
    id: str
    status: Status
    robot: str | None
    phase: Phase | None
    custody: Custody | None = Field(description="Where its load is; `unknown` is with an operator")
    carrier: str | None = Field(description="The robot that has the load, or may have it")
    returning: bool = Field(description="Its load is on its way back to the origin")
    awaiting: Awaiting | None = Field(description="Where its robot waits for a confirmation")
    start: float | None = Field(description="Expected, until the mission is running")
    end: float | None = Field(description="Expected, until the mission is done")
    reason: str
    late_s: float | None = Field(description="How far `end` is past `due`")
    requested: float
    requested_by: str | None
    family: str | None
    priority: str | None
    origin: str
    stops: tuple[str, ...]
    destination: str
    capability: str | None
    service_s: float
    drop_s: float
    load: float | None
    energy_wh: float | None
    earliest_start: float
    preferred_start: float
    latest_start: float
    due: float
    latest_end: float
    rates: tuple[float, ...] = Field(description="c1, c2, d1 and d2, times the priority's weight")
    rewards: tuple[float, ...] = Field(description="r1 to r4")
    on_interrupt: OnInterrupt
    on_cancel: OnCancel
    confirm: tuple[End, ...]
    after: str | None
    pinned_to: str | None

    @classmethod
    def of(cls, record: MissionRecord, phase: Phase | None) -> "Mission":
        mission, end, wait = record.mission, record.end, record.awaiting
        return cls(
            **{name: getattr(mission, name) for name in _SETTLED_FIELDS},
            status=record.status,
            robot=record.robot,
            phase=phase,
            custody=record.custody,
            carrier=record.carrier,
            returning=bool(record.carrier and record.grant and record.grant.back),
            awaiting=Awaiting(at=wait.end, place=getattr(mission, wait.end), since=wait.since)
            if wait
            else None,
            start=record.start,
            end=end,
            reason=record.reason,
            late_s=None if end is None else max(0.0, end - mission.due),
            requested_by=record.requested_by,
        )


_SETTLED_FIELDS = tuple(set(Mission.model_fields) & set(ModelMission.__struct_fields__))


class MissionPage(BaseModel):
    missions: list[Mission]
    next_cursor: str | None = Field(description="Give it as `cursor` for the next page, if any")


class Outcome(BaseModel):
    code: int = Field(description="The status that it would have had if sent alone")
    mission: Mission | None = None
    problem: Problem | None = None


class Outcomes(BaseModel):
    results: list[Outcome] = Field(description="One for each mission, in the order sent")


class Bid(BaseModel):
    robot: str
    cost: float = Field(description="The rise in the robot's cost: `timing`, `energy` and `queue`")
    timing: float
    energy: float
    queue: float = Field(description="The price of `queue_s`")
    queue_s: float = Field(description="The expected wait for shared ways that it adds")
    effort_s: float = Field(description="Breaks ties between equal costs")
    start: float
    end: float


class Refusal(BaseModel):
    robot: str
    reason: str


class Event(BaseModel):
    id: int = Field(description="Rises with each event, across restarts")
    at: float
    kind: NoteKind
    mission: str | None
    robot: str | None = Field(description="Of a round, its winner; of a move, the new holder")
    from_robot: str | None
    round: int | None
    bids: list[Bid] = Field(description="Of a round, the cheapest first")
    refusals: list[Refusal]
    by: str | None = Field(description="The name of the token that ordered it")
    text: str
    place: str | None
    way: str | None = Field(description="Of a crossing, the shared way")
    waited_s: float | None = Field(description="Of a crossing, how long the robot queued for it")
    alert: str | None = Field(description="Of an alert, its kind")

    @classmethod
    def of(cls, number: int, note: Note) -> "Event":
        bids, refusals = [], []
        for robot, answer in note.answers.items():
            if isinstance(answer, plans.Bid):
                bids.append(Bid(robot=robot, cost=answer.cost, **asdict(answer)))
            else:
                refusals.append(Refusal(robot=robot, reason=answer.reason))
        bids.sort(key=lambda bid: (bid.cost, bid.effort_s, bid.robot))
        waited_s = note.began - note.since if note.way and note.began and note.since else None
        return cls(id=number, bids=bids, refusals=refusals, waited_s=waited_s, **asdict(note))


class EventPage(BaseModel):
    events: list[Event]
    next_after: int = Field(description="Give it as `after` for what comes next")


class Story(BaseModel):
    mission: Mission
    events: list[Event]
    slower: list[SlowSpot] = Field(description="On its route, as things are now")
