"""What a requester asks for, and how the site's defaults make a mission of it."""

import math
import unicodedata
from collections.abc import Collection
from itertools import pairwise

from msgspec import Struct

from common.errors import FieldError, unknown_name
from common.model.dates import DATE_FIELDS, derive_dates
from common.model.mission import Mission
from common.model.site import Family, Site
from common.model.units import MAX_AMOUNT, MAX_NAME_LENGTH, MAX_TIME

MAX_STOPS = 50
RATE_FIELDS = ("c1", "c2", "d1", "d2")
REWARD_FIELDS = ("r1", "r2", "r3", "r4")
TIME_FIELDS = ("requested", *DATE_FIELDS)
AMOUNT_FIELDS = ("service_s", "drop_s", "load", "energy_wh", *RATE_FIELDS, *REWARD_FIELDS)


class MissionRequest(Struct, frozen=True, kw_only=True, omit_defaults=True):
    id: str
    origin: str
    requested: float | None = None
    family: str | None = None
    priority: str | None = None
    destination: str | None = None
    stops: tuple[str, ...] = ()
    capability: str | None = None
    service_s: float | None = None
    energy_wh: float | None = None
    earliest_start: float | None = None
    preferred_start: float | None = None
    latest_start: float | None = None
    due: float | None = None
    latest_end: float | None = None
    c1: float | None = None
    c2: float | None = None
    d1: float | None = None
    d2: float | None = None
    r1: float | None = None
    r2: float | None = None
    r3: float | None = None
    r4: float | None = None
    after: str | None = None
    pinned_to: str | None = None
    drop_s: float | None = None
    load: float | None = None


def resolve(request: MissionRequest, site: Site, now: float) -> Mission:
    """Raises FieldError. `now` is the request time where the request states none."""
    _check_names(request, site)
    _check_numbers(request)
    family = site.families[request.family] if request.family else Family()
    weight = site.priorities[request.priority] if request.priority else 1.0
    requested = now if request.requested is None else request.requested
    service_s = family.service_s if request.service_s is None else request.service_s
    drop_s = family.drop_s if request.drop_s is None else request.drop_s
    destination = request.destination or request.origin
    trip_s = _nominal_trip_s(site, (request.origin, *request.stops, destination))
    given = {name: at for name in DATE_FIELDS if (at := getattr(request, name)) is not None}
    c1, c2, d1, d2 = _overridden(request, RATE_FIELDS, family.penalties)
    r1, r2, r3, r4 = _overridden(request, REWARD_FIELDS, family.rewards)
    return Mission(
        id=request.id,
        requested=requested,
        origin=request.origin,
        destination=destination,
        stops=request.stops,
        family=request.family,
        priority=request.priority,
        weight=weight,
        capability=request.capability or family.capability,
        service_s=service_s,
        energy_wh=request.energy_wh,
        rates=(c1 * weight, c2 * weight, d1 * weight, d2 * weight),
        rewards=(r1, r2, r3, r4),
        on_interrupt=family.on_interrupt,
        after=request.after,
        pinned_to=request.pinned_to,
        drop_s=drop_s,
        load=(family.load if request.load is None else request.load) or None,
        apart_from=_kept_apart(request.family, site),
        on_cancel=family.on_cancel,
        confirm=family.confirm,
        confirm_wait_s=family.confirm_wait_s,
        confirm_timeout_s=family.confirm_timeout_s,
        on_timeout=family.on_timeout,
        **derive_dates(given, family, service_s + trip_s + drop_s, requested)._asdict(),
    )


def _kept_apart(name: str | None, site: Site) -> tuple[str, ...]:
    if name is None:
        return ()
    own = site.families[name].apart_from
    return tuple(n for n, other in site.families.items() if n in own or name in other.apart_from)


def _overridden(
    request: MissionRequest, names: tuple[str, ...], defaults: tuple[float, ...]
) -> list[float]:
    values = (getattr(request, name) for name in names)
    return [own if own is not None else usual for own, usual in zip(values, defaults, strict=True)]


def _nominal_trip_s(site: Site, route: tuple[str, ...]) -> float:
    """A leg with no path counts for nothing here: the robots decline it, with that reason."""
    legs_s = (site.map.router(site.nominal_speed).seconds(a, b) for a, b in pairwise(route))
    return sum(leg_s for leg_s in legs_s if math.isfinite(leg_s))


def _check_names(request: MissionRequest, site: Site) -> None:
    for field in ("id", "capability", "after", "pinned_to"):
        _check_free_name(field, getattr(request, field))
    if request.after == request.id:
        raise FieldError("after", "a mission cannot wait for itself")
    if len(request.stops) > MAX_STOPS:
        raise FieldError("stops", f"{len(request.stops)} stops; the limit is {MAX_STOPS}")
    check_stop("origin", request.origin, site)
    check_stop("destination", request.destination, site)
    for stop in request.stops:
        check_stop("stops", stop, site)
    _check_known("family", "family", request.family, site.families)
    _check_known("priority", "priority", request.priority, site.priorities)


def check_stop(field: str, place: str | None, site: Site) -> None:
    _check_known(field, "place", place, site.map.index)
    if place and (way := site.map.place(place).inside):
        raise FieldError(field, f"{place!r} is inside {way!r}, where no robot may stop")


def _check_free_name(field: str, name: str | None) -> None:
    if name is None:
        return
    if not 0 < len(name) <= MAX_NAME_LENGTH or not name.strip():
        raise FieldError(field, f"must have 1 to {MAX_NAME_LENGTH} characters, not all blank")
    if name != name.strip(" \xa0"):
        raise FieldError(field, f"{name!r} has space around it; remove that")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in name):
        raise FieldError(field, f"{name!r} holds a control character; remove it")


def _check_known(field: str, kind: str, name: str | None, known: Collection[str]) -> None:
    if name is not None and name not in known:
        raise FieldError(field, unknown_name(kind, name[:MAX_NAME_LENGTH], known))


def _check_numbers(request: MissionRequest) -> None:
    for field in TIME_FIELDS:
        if (at := getattr(request, field)) is not None and not abs(at) <= MAX_TIME:
            raise FieldError(field, f"{at!r} is not a time in seconds")
    for field in AMOUNT_FIELDS:
        if (amount := getattr(request, field)) is not None and not 0 <= amount <= MAX_AMOUNT:
            raise FieldError(field, f"{amount!r} must be from 0 to {MAX_AMOUNT:,.0f}")
