"""Columns of a log that change what its rows ask for: a trip the other way, a job for several."""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import TypeVar

from msgspec.structs import replace

from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.trace import Trace
from common.errors import InputError
from common.files.names import fold, quoted
from common.model.request import MissionRequest
from common.model.units import MAX_NAME_LENGTH

T = TypeVar("T")

MAX_CARRIERS = 10
YES = frozenset("1 -1 x y yes true oui o vrai ja j wahr waar si sí sì sim tak".split())  # noqa: SIM905
NO = frozenset("0 n no false non faux nein nee falsch onwaar não nie nej".split())  # noqa: SIM905


def turned_back(records: Records, requests: dict[int, MissionRequest]) -> dict[int, MissionRequest]:
    flags = _read(records, "back", _flag)
    rows = [row for row, request in requests.items() if flags[row] and request.destination]
    records.note_rows("marked as back, so run from destination to origin; see --column back=", rows)
    return requests | {row: _reversed(requests[row]) for row in rows}


def read_carriers(records: Records) -> list[int]:
    return [count or 1 for count in _read(records, "carriers", _count)]


def with_crews(trace: Trace, carriers: list[int]) -> Trace:
    """Each further carrier gets a mission of its own, with the same route and dates."""
    if max(carriers) == 1:
        return trace
    missions, requests, crews = [], [], defaultdict(list)
    taken, actuals = {mission.id for mission in trace.missions}, dict(trace.actuals)
    for mission, request, count in zip(trace.missions, trace.requests, carriers, strict=True):
        missions.append(mission)
        requests.append(request)
        for name in _carrier_ids(mission.id, count, taken):
            missions.append(replace(mission, id=name, pinned_to=None))
            requests.append(replace(request, id=name, pinned_to=None))
            crews[mission.id].append(name)
            if mission.id in actuals:
                actuals[name] = actuals[mission.id]

    def and_crews(ids: frozenset[str]) -> frozenset[str]:
        return ids.union(*(crews[name] for name in ids & crews.keys()))

    return dataclasses.replace(
        trace,
        missions=missions,
        requests=requests,
        actuals=actuals,
        crews=dict(crews),
        unnamed=and_crews(trace.unnamed),
        unannounced=and_crews(trace.unannounced),
        noticed=and_crews(trace.noticed),
    )


def _carrier_ids(job: str, carriers: int, taken: set[str]) -> Iterator[str]:
    """For the second carrier and those after it. Adds them to `taken`."""
    for number in range(2, carriers + 1):
        name = f"{job[: MAX_NAME_LENGTH - 20]}+{number}"
        while name in taken:
            name += "+"
        taken.add(name)
        yield name


def _read(records: Records, field: str, parse: Callable[[str], T]) -> list[T | None]:
    """A column that has the field's name and never such a value is about something else."""
    texts = records.texts(field)
    stated = field in records.mapping.columns or field in records.mapping.constants
    if any(texts) and not stated and not any(_fits(text, parse) for text in set(texts) if text):
        records.notes.append(f"ignored the column {field!r}; --column {field}=HEADER shows why")
        return [None] * records.size
    return records.parsed(field, texts, parse)


def _fits(text: str, parse: Callable[[str], object]) -> bool:
    try:
        parse(text)
    except InputError:
        return False
    return True


def _whole(text: str) -> str:
    return fold(text).removesuffix(".0").removesuffix(",0")


def _flag(text: str) -> bool:
    if _whole(text) not in YES | NO:
        raise InputError(f"{quoted(text)} is neither yes nor no; translate it under [values.back]")
    return _whole(text) in YES


def _count(text: str) -> int:
    if _whole(text) not in map(str, range(1, MAX_CARRIERS + 1)):
        raise InputError(f"{quoted(text)} must be a whole number from 1 to {MAX_CARRIERS}")
    return int(_whole(text))


def _reversed(request: MissionRequest) -> MissionRequest:
    start, end = request.destination or request.origin, request.origin
    return replace(request, origin=start, destination=end, stops=request.stops[::-1])
