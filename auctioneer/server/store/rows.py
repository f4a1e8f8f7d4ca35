"""Records as rows that either database can hold, and that a restart can read."""

from collections.abc import Mapping

import msgspec

from auctioneer.core.records import MissionRecord, Note
from auctioneer.server.store.bodies import encode
from auctioneer.server.store.schema import storable

Row = dict[str, object]


def mission_row(number: int, record: MissionRecord) -> Row:
    mission = record.mission
    return {
        "number": number,
        "id": record.id,
        "is_open": record.is_open,
        "status": record.status,
        "robot": record.robot,
        "family": mission.family and storable(mission.family),
        "priority": mission.priority and storable(mission.priority),
        "words": storable("\n".join((record.id, *mission.route)).casefold()),
        "body": _readable(record),
    }


def note_row(number: int, note: Note) -> Row:
    mission = note.mission and storable(note.mission)
    return {"number": number, "kind": note.kind, "mission": mission, "body": encode(note)}


def plain_rows(records: Mapping[str, object]) -> list[Row]:
    return [{"id": storable(name), "body": _readable(r)} for name, r in records.items() if r]


def _readable(record: object) -> str:
    """Bounds are checked only in decoding, and a row past them would stop every later start."""
    body = encode(record)
    try:
        msgspec.json.decode(body, type=type(record))
    except msgspec.DecodeError as error:
        raise ValueError(f"a record could not be read back: {error}") from None
    return body
