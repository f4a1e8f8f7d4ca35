"""The missions that a daemon saw to their end, with their real times."""

import sqlalchemy as sql

from auctioneer.core.records import MissionRecord
from auctioneer.server.store.bodies import decode_mission, readable
from auctioneer.server.store.copying import snapshot, stream
from auctioneer.server.store.database import Database
from auctioneer.server.store.schema import missions

LATEST = 100_000


def done_missions(database: Database) -> tuple[list[MissionRecord], list[str]]:
    """And a sentence for each damaged row."""
    left_out: list[str] = []
    done = sql.select(missions.c.id, missions.c.body).where(missions.c.status == "done")
    with snapshot(database) as connection:
        rows = stream(connection, done.order_by(missions.c.number.desc()).limit(LATEST))
        return list(readable(missions, rows, decode_mission, left_out)), left_out
