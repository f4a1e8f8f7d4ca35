"""What the page for one place shows. A name goes in the query, where it may hold any character."""

from collections import Counter, defaultdict
from math import inf

from fastapi import APIRouter
from pydantic import BaseModel, Field

from auctioneer.core.events import NotFound
from auctioneer.core.records import MissionRecord
from auctioneer.server.api.alert_causes import has_no_bidder
from auctioneer.server.api.errors import documented
from auctioneer.server.api.routes.calls import Call, LocalViewer
from auctioneer.server.api.schema.missions import Mission
from auctioneer.server.store.history import MissionQuery
from common.errors import unknown_name
from common.model.mission import FINAL_STATUSES

MOST_OPEN = 100
RECENT_SEARCHED = 200
MOST_RECENT = 50

router = APIRouter(prefix="/v1/place", tags=["One place"])


class LocalMission(Mission):
    expected: float | None = Field(description="When its robot should be at `expected_at`")
    expected_at: str = Field(description="This place, while that lies ahead; else its destination")
    followers: list[str] = Field(description="The missions that cancelling it would end too")
    shares_with: int = Field(description="How many other loads its robot has on board")
    is_held_up: bool = Field(description="No robot can take it, or its robot cannot get on")
    may_cancel: bool
    may_confirm: bool


class LocalMissions(BaseModel):
    missions: list[LocalMission] = Field(description=f"The soonest first; {MOST_OPEN} at most")


class RecentMissions(BaseModel):
    missions: list[Mission] = Field(description="The latest requests first")


@router.get("", responses=documented(404))
def get_place(name: str, call: LocalViewer) -> LocalMissions:
    """The open missions that start, call or end here."""
    _check(name, call)
    records, followers = call.daemon.open_missions(), defaultdict(list)
    for record in records:
        if record.mission.after and record.status not in FINAL_STATUSES:
            followers[record.mission.after].append(record.id)
    loads = Counter(record.carrier for record in records if record.custody == "robot")
    here = [
        (record, *_expected(record, name)) for record in records if name in record.mission.route
    ]
    here.sort(key=lambda each: (not each[0].awaiting, each[1] or inf))
    stuck = _stuck_robots(call)
    return LocalMissions(
        missions=[
            LocalMission(
                **dict(call.shown(record)),
                expected=expected,
                expected_at=expected_at,
                followers=_chain(record.id, followers),
                shares_with=loads[record.carrier] - (record.custody == "robot"),
                is_held_up=record.robot in stuck or has_no_bidder(record),
                may_cancel=call.caller.owns(record) and record.status not in FINAL_STATUSES,
                may_confirm=call.caller.may_confirm(record, name),
            )
            for record, expected, expected_at in here[:MOST_OPEN]
        ]
    )


@router.get("/recent", responses=documented(404))
def list_recent(name: str, call: LocalViewer) -> RecentMissions:
    """Open or ended. It searches the history, so do not poll it."""
    _check(name, call)
    query = MissionQuery(search=name, limit=RECENT_SEARCHED, newest_first=True)
    here = [each for each in call.daemon.missions(query).records if name in each.mission.route]
    return RecentMissions(missions=[call.shown(record) for record in here[:MOST_RECENT]])


def _check(name: str, call: Call) -> None:
    call.caller.require_place(name)
    if name not in call.daemon.site.map.index:
        raise NotFound(unknown_name("place", name, call.daemon.site.map.index))


def _expected(record: MissionRecord, name: str) -> tuple[float | None, str]:
    mission = record.mission
    if record.status not in ("assigned", "running"):
        return None, name
    if mission.origin == name and (record.custody == "origin" or mission.is_in_place):
        return record.start, name
    at_hand_s = mission.drop_s + mission.confirm_wait_s * ("destination" in mission.confirm)
    return record.end and record.end - at_hand_s, mission.destination


def _chain(name: str, followers: dict[str, list[str]]) -> list[str]:
    chain = [name]
    for each in chain:
        chain += followers.get(each, ())
    return chain[1:]


def _stuck_robots(call: Call) -> set[str]:
    return {
        view.record.id
        for view in call.daemon.robots()
        if view.is_stuck
        or (view.status and any(n.kind in ("cut_off", "overdue") for n in view.status.notices))
    }
