"""Records to and from the JSON that the tables hold. A row may be damaged."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

import msgspec
import sqlalchemy as sql

from auctioneer.core.events import Conflict
from auctioneer.core.records import Closure, MissionRecord, Note, SiteRecord
from auctioneer.server.store.schema import notes

T = TypeVar("T")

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


def damage(table: sql.Table, name: str | int, error: msgspec.DecodeError) -> str:
    return f"row {name!r} of {table.name} cannot be read ({error})"


def readable(
    table: sql.Table, rows: Iterable[Any], decode: Callable[[str], T], left_out: list[str]
) -> Iterator[T]:
    """Each row is a name and a body. What is wrong with the others is added to `left_out`."""
    for name, body in rows:
        try:
            yield decode(body)
        except msgspec.DecodeError as error:
            left_out.append(f"{damage(table, name, error)}, and is left out")


def sound(table: sql.Table, name: str, body: str, kind: type) -> Any:
    """Not a StoreError: trying again would not help, and the other rows are as good as ever."""
    try:
        return msgspec.json.decode(body, type=kind)
    except msgspec.DecodeError as error:
        raise Conflict(
            f"the state is damaged: {damage(table, name, error)}; "
            "restore a backup, or note what the row holds and delete it"
        ) from None
