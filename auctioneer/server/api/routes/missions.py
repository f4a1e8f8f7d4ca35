"""Asking for missions, following them, and changing them."""

import asyncio
from typing import Annotated, Any, Literal, get_args

from fastapi import APIRouter, Query, Response
from pydantic import ValidationError

from auctioneer.core import events
from auctioneer.core.events import MissionCommand
from auctioneer.core.records import MissionRecord
from auctioneer.server.api.errors import Refused, documented, explain, invalid
from auctioneer.server.api.routes.calls import Call, Operator, Requester, Viewer, committed
from auctioneer.server.api.schema.bodies import (
    Changes,
    NewMission,
    NewMissions,
    Pinning,
    Settlement,
)
from auctioneer.server.api.schema.missions import (
    Event,
    Mission,
    MissionPage,
    Outcome,
    Outcomes,
    Story,
)
from auctioneer.server.daemon.handle import Admission, MissionQuery, new_id
from common.errors import FieldError, InputError, unknown_name
from common.model.mission import Status
from common.model.request import MissionRequest

MAX_PAGE = 1000
# A bulk is taken in parts of this size, so that an urgent request can come between two of them.
BULK_PART = 100

router = APIRouter(prefix="/v1", tags=["Missions"])
_REPEATED: dict[int | str, dict[str, Any]] = {200: {"model": Mission, "description": "A repeat"}}


@router.post("/missions", status_code=201, responses=_REPEATED | documented(409))
async def submit_mission(body: NewMission, call: Requester, response: Response) -> Mission:
    """The answer comes once the mission is on disk. The same id and content again is no error."""
    request = _request(body, call)
    (outcome,) = await committed(call.daemon.submit([request], call.by))
    if isinstance(outcome, InputError):
        raise outcome
    response.status_code = 201 if outcome.created else 200
    return _shown(outcome.record, call)


@router.post("/missions/bulk")
async def submit_missions(body: NewMissions, call: Requester) -> Outcomes:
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
    return body.request(new_id(), call.daemon.site.timezone, call.daemon.now())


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
    return Outcome(code=201 if outcome.created else 200, mission=_shown(outcome.record, call))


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
        missions=[_shown(record, call) for record in records],
        next_cursor=None if following is None else str(following),
    )


def _status(name: str) -> Status:
    known: tuple[Status, ...] = get_args(Status)
    if name not in known:
        raise FieldError("status", unknown_name("status", name, known))
    return known[known.index(name)]


@router.get("/missions/{id:path}", responses=documented(404))
async def get_mission(id: str, call: Viewer) -> Mission:
    return _shown(await _find(id, call), call)


@router.get("/stories/{id:path}", responses=documented(404))
async def get_story(id: str, call: Viewer) -> Story:
    """Each round with every bid and refusal, each move, and who ordered what."""
    mission = _shown(await _find(id, call), call)
    notes = await asyncio.to_thread(call.daemon.story, id)
    return Story(mission=mission, events=[Event.of(*note) for note in notes])


async def _find(name: str, call: Call) -> MissionRecord:
    daemon = call.daemon
    record = daemon.open_mission(name) or await asyncio.to_thread(daemon.mission, name)
    if record is None:
        raise events.NotFound(f"there is no mission {name!r}")
    return record


@router.delete("/missions/{id:path}", responses=documented(404, 409))
async def cancel_mission(id: str, call: Requester) -> Mission:
    """A running mission's robot stops. A requester may cancel only its own."""
    if call.caller.role != "operator" and (await _find(id, call)).requested_by != call.by:
        raise Refused(403, f"mission {id!r} is another requester's; ask an operator")
    return await _order(events.Cancel(id, by=call.by), call)


@router.patch("/missions/{id:path}", responses=documented(404, 409))
async def edit_mission(id: str, body: Changes, call: Operator) -> Mission:
    """Change its priority or dates, and auction it again. Not once it is running."""
    if not (changes := body.given(call.daemon.site.timezone, call.daemon.now())):
        raise FieldError("body", "changes nothing; give `priority` or a date")
    return await _order(events.Edit(id, changes, by=call.by), call)


@router.post("/missions/{id:path}/pin", responses=documented(404, 409))
async def pin_mission(id: str, body: Pinning, call: Operator) -> Mission:
    """Only that robot may bid for it, under the same checks as ever."""
    return await _order(events.Pin(id, body.robot, by=call.by), call)


@router.post("/missions/{id:path}/settle", responses=documented(404, 409))
async def settle_mission(id: str, body: Settlement, call: Operator) -> Mission:
    """Decide an interrupted mission."""
    return await _order(events.Settle(id, body.action, body.origin, by=call.by), call)


async def _order(command: MissionCommand, call: Call) -> Mission:
    record = await committed(call.daemon.order(command))
    assert record is not None
    return _shown(record, call)


def _shown(record: MissionRecord, call: Call) -> Mission:
    return Mission.of(record, call.daemon.phase(record))
