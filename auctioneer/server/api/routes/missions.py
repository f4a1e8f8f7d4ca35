"""Asking for missions, and following them."""

import asyncio
import base64
import secrets
from typing import Annotated, Literal, get_args

from fastapi import APIRouter, Query, Response
from pydantic import ValidationError

from auctioneer.core.records import MissionRecord
from auctioneer.core.slow_spots import slow_spots_along
from auctioneer.server.api.errors import documented, explain, invalid, when_repeated
from auctioneer.server.api.routes.calls import Call, LocalRequester, LocalViewer, Viewer, committed
from auctioneer.server.api.schema.bodies import NewMission, NewMissions
from auctioneer.server.api.schema.missions import (
    Event,
    Mission,
    MissionPage,
    Outcome,
    Outcomes,
    Story,
)
from auctioneer.server.api.schema.site import SlowSpot
from auctioneer.server.daemon.intake import Admission
from auctioneer.server.store.history import MissionQuery
from common.errors import FieldError, InputError, unknown_name
from common.model.mission import Status
from common.model.request import MissionRequest
from common.model.site_map import SiteMap

MAX_PAGE = 1000
# A bulk is taken in parts of this size, so that an urgent request can come between two of them.
BULK_PART = 100

router = APIRouter(prefix="/v1", tags=["Missions"])


@router.post("/missions", status_code=201, responses=when_repeated(Mission))
async def submit_mission(body: NewMission, call: LocalRequester, response: Response) -> Mission:
    """The answer comes once the mission is on disk. The same id and content again is no error."""
    request = _request(body, call)
    (outcome,) = await committed(call.daemon.submit([request], call.by))
    if isinstance(outcome, InputError):
        raise outcome
    response.status_code = 201 if outcome.created else 200
    return call.shown(outcome.record)


@router.post("/missions/bulk")
async def submit_missions(body: NewMissions, call: LocalRequester) -> Outcomes:
    """Each is accepted or refused on its own."""
    results: list[Outcome] = []
    for first in range(0, len(body.missions), BULK_PART):
        read = [_read(item, call) for item in body.missions[first : first + BULK_PART]]
        sound = [each for each in read if isinstance(each, MissionRequest)]
        outcomes = iter(await committed(call.daemon.submit(sound, call.by)))
        results += [
            _outcome(r if isinstance(r, InputError) else next(outcomes), call) for r in read
        ]
    return Outcomes(results=results)


def _request(body: NewMission, call: Call) -> MissionRequest:
    if body.pinned_to:
        call.caller.require("operator")
    call.caller.require_place(body.origin, *body.stops or (), body.destination or body.origin)
    return body.request(_new_id(), call.daemon.site.timezone, call.daemon.now())


def _read(item: object, call: Call) -> MissionRequest | InputError:
    try:
        return _request(NewMission.model_validate(item), call)
    except ValidationError as error:
        return invalid(error.errors())
    except InputError as error:
        return error


def _outcome(outcome: Admission | InputError, call: Call) -> Outcome:
    if isinstance(outcome, InputError):
        code, problem = explain(outcome)
        return Outcome(code=code, problem=problem)
    return Outcome(code=201 if outcome.created else 200, mission=call.shown(outcome.record))


@router.get("/missions")
def list_missions(
    call: Viewer,
    status: Annotated[tuple[str, ...], Query(description="Repeat it, or use commas")] = (),
    robot: str | None = None,
    family: str | None = None,
    priority: str | None = None,
    search: Annotated[
        str | None, Query(max_length=200, description="Part of the id or of a place")
    ] = None,
    order: Literal["oldest", "newest"] = "oldest",
    limit: Annotated[int, Query(ge=1, description=f"A page has {MAX_PAGE} at most")] = MAX_PAGE,
    cursor: Annotated[str | None, Query(pattern="^[0-9]{1,19}$")] = None,
) -> MissionPage:
    query = MissionQuery(
        statuses=[_status(name) for names in status for name in names.split(",") if name],
        robot=robot,
        family=family,
        priority=priority,
        search=search,
        limit=min(limit, MAX_PAGE),
        cursor=int(cursor) if cursor else None,
        newest_first=order == "newest",
    )
    records, following = call.daemon.missions(query)
    return MissionPage(
        missions=[call.shown(record) for record in records],
        next_cursor=None if following is None else str(following),
    )


def _status(name: str) -> Status:
    known: tuple[Status, ...] = get_args(Status)
    if name not in known:
        raise FieldError("status", unknown_name("status", name, known))
    return known[known.index(name)]


@router.get("/missions/{id:path}", responses=documented(404))
async def get_mission(id: str, call: LocalViewer) -> Mission:
    return call.shown(await call.mission(id))


@router.get("/stories/{id:path}", responses=documented(404))
async def get_story(id: str, call: LocalViewer) -> Story:
    """Each round with every bid and refusal, each move, and who ordered what."""
    record = await call.mission(id)
    mission = call.shown(record)
    notes = await asyncio.to_thread(call.daemon.story, id)
    slower = await asyncio.to_thread(_slower_on_route, record, call)
    return Story(mission=mission, events=[Event.of(*note) for note in notes], slower=slower)


def _slower_on_route(record: MissionRecord, call: Call) -> list[SlowSpot]:
    daemon = call.daemon
    # A map of its own, since the auction's thread works on the site's.
    site_map = SiteMap(daemon.site.map.layout, daemon.closed(), daemon.site_record().learned)
    robot = daemon.site.robots.get(record.robot or "")
    spots = slow_spots_along(site_map, record.mission.route, robot.loaded_speed if robot else 1.0)
    return [SlowSpot.model_validate(spot) for spot in spots]


def _new_id() -> str:
    """Sixty random bits, so that no restart, standby or restored backup gives one out again."""
    return f"m-{base64.b32encode(secrets.token_bytes(10))[:12].decode().lower()}"
