"""Records to and from the JSON that the tables hold. A row may be damaged."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import msgspec
import sqlalchemy as sql

from auctioneer.core.events import Conflict
from auctioneer.core.records import Closure, MissionRecord, Note, SiteRecord
from auctioneer.server.store.schema import notes

decode_mission = msgspec.json.Decoder(MissionRecord).decode
decode_note = msgspec.json.Decoder(Note).decode


def decode_site(text: str) -> SiteRecord:
    """The column `closed`. In version 1 it held the closed passages alone."""
    if text.startswith("["):
        return SiteRecord(closures=msgspec.json.decode(text, type=tuple[Closure, ...]))
    return msgspec.json.decode(text, type=SiteRecord)


LATEST_NOTES = sql.select(notes.c.body).order_by(notes.c.number.desc()).limit(10)


def latest_time(latest_notes: Iterable[str]) -> float:
    """That of the first one that is not damaged."""
    for body in latest_notes:
        with suppress(msgspec.DecodeError):
            return decode_note(body).at
    return 0.0


def encode(record: object) -> str:
    return msgspec.json.encode(record).decode()


def sound(table: sql.Table, name: str, body: str, kind: type) -> Any:
    """Not a StoreError: trying again would not help, and the other rows are as good as ever."""
    try:
        return msgspec.json.decode(body, type=kind)
    except msgspec.DecodeError as error:
        raise Conflict(
            f"the state is damaged: row {name!r} of {table.name} cannot be read ({error}); "
            "restore a backup, or note what the row holds and delete it"
        ) from None
