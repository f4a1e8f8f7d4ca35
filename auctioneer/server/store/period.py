"""What a store holds about the time between two moments, read without the rest of its history."""

from bisect import bisect_left
from collections.abc import Collection
from typing import NamedTuple

import sqlalchemy as sql

from auctioneer.core.records import MissionRecord, Note
from auctioneer.server.store.bodies import (
    LATEST_NOTES,
    decode_mission,
    decode_note,
    decode_site,
    latest_time,
    readable,
)
from auctioneer.server.store.copying import snapshot, stream
from auctioneer.server.store.database import Database
from auctioneer.server.store.schema import IS_OPEN, missions, notes, state
from common.model.budget import DAY_S
from common.model.learned import Learned

# A robot that was out of reach tells of its work late, and work begun near the end ends after it.
MARGIN_S = DAY_S


class Period(NamedTuple):
    # Those of which anything was heard in or near the period, and all that are open.
    missions: list[MissionRecord]
    notes: list[Note]
    # When the daemon last wrote a note, by its own clock.
    latest: float
    # Only the latest is kept, so it is not that of the period.
    learned: Learned
    # A sentence for each damaged row.
    left_out: list[str]


def read_period(
    database: Database, start: float, end: float, kinds: Collection[str], lasting: Collection[str]
) -> Period:
    """Notes of the `lasting` kinds are read from before the period too."""
    with snapshot(database) as connection:
        last = connection.scalar(sql.select(sql.func.max(notes.c.number))) or 0

        def time_of(number: int) -> float:
            earlier = LATEST_NOTES.where(notes.c.number <= number).limit(None)
            with connection.scalars(earlier, execution_options={"yield_per": 10}) as bodies:
                return latest_time(bodies)

        low, high = (
            bisect_left(range(last + 1), at, key=time_of)
            for at in (start - MARGIN_S, end + MARGIN_S)
        )
        near = notes.c.number.between(low, high)
        heard = missions.c.id.in_(sql.select(notes.c.mission).where(near))
        records = (
            sql.select(missions.c.id, missions.c.body)
            .where(heard | IS_OPEN)
            .order_by(missions.c.number)
        )
        wanted = (near & notes.c.kind.in_(kinds)) | notes.c.kind.in_(lasting)
        told = sql.select(notes.c.number, notes.c.body).where(wanted).order_by(notes.c.number)
        left_out: list[str] = []
        return Period(
            list(readable(missions, stream(connection, records), decode_mission, left_out)),
            list(readable(notes, stream(connection, told), decode_note, left_out)),
            time_of(last),
            decode_site(connection.execute(sql.select(state.c.closed)).scalar_one()).learned,
            left_out,
        )
