"""Telling a new request from a repeat or a clash. The core forgets missions; the store does not."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import msgspec

from auctioneer.core.auctioneer import AuctionCore
from auctioneer.core.events import Conflict, Submit
from auctioneer.core.records import MissionRecord
from auctioneer.server.daemon.unavailable import Unavailable
from auctioneer.server.store.protocol import Store
from common.errors import InputError
from common.model.mission import Mission
from common.model.request import MissionRequest, resolve

MAX_OPEN_MISSIONS = 20_000


class Admission(NamedTuple):
    record: MissionRecord
    # False for a repeat of an earlier request.
    created: bool


def admit(
    core: AuctionCore, store: Store, requests: Sequence[MissionRequest], by: str | None, now: float
) -> list[Admission | InputError]:
    named = {name for request in requests for name in (request.id, request.after) if name}
    try:
        finished = store.find([name for name in named if name not in core.missions])
    except InputError as damage:
        if len(requests) == 1:
            return [damage]
        # Taken one at a time, only those that name the damaged mission are refused.
        return [outcome for each in requests for outcome in admit(core, store, [each], by, now)]
    outcomes: list[Admission | InputError] = []
    for request in requests:
        try:
            outcomes.append(_admit_one(core, finished, request, by, now))
        except InputError as error:
            outcomes.append(error)
    return outcomes


def _admit_one(
    core: AuctionCore,
    finished: dict[str, MissionRecord],
    request: MissionRequest,
    by: str | None,
    now: float,
) -> Admission:
    if known := core.missions.get(request.id) or finished.get(request.id):
        _check_same(known.request, request)
        return Admission(copy(known), created=False)
    mission = resolve(request, core.ledger.settings.site, now)
    _check_bounds(mission)
    if len(core.missions) >= MAX_OPEN_MISSIONS:
        raise Unavailable(
            f"{MAX_OPEN_MISSIONS:,} missions are open, which is the limit; "
            "cancel some, or send this one again when some have ended"
        )
    before = finished.get(request.after or "")
    core.handle(Submit(request, mission, before.status if before else None, by=by), now)
    return Admission(copy(core.missions[request.id]), created=True)


def _check_bounds(mission: Mission) -> None:
    """A derived value can pass them, and then no agent would read a call that held the mission."""
    try:
        msgspec.msgpack.decode(msgspec.msgpack.encode(mission), type=Mission)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(f"mission {mission.id!r} works out beyond the limits: {error}") from None


def _check_same(first: MissionRequest, again: MissionRequest) -> None:
    if first != again:
        fields = MissionRequest.__struct_fields__
        other = ", ".join(name for name in fields if getattr(first, name) != getattr(again, name))
        raise Conflict(
            f"mission {first.id!r} is on record already, with other values for {other}; "
            "if this is another mission, give it another id"
        )
