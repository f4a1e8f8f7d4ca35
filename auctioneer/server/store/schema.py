"""The tables. A record is JSON in `body`; the other columns exist to find it by."""

import sqlalchemy as sql

# SQLite orders a table by its key only if that is of exactly this type.
_Number = sql.BigInteger().with_variant(sql.Integer(), "sqlite")

tables = sql.MetaData()
# One row. `term` rises each time a daemon takes the lead.
state = sql.Table(
    "auction_state",
    tables,
    sql.Column("schema_version", sql.Integer, nullable=False),
    sql.Column("term", sql.BigInteger, nullable=False),
    sql.Column("timezone", sql.Text, nullable=False),
    sql.Column("closed", sql.Text, nullable=False),
    # Notes up to this number may have been pruned.
    sql.Column("pruned_through", sql.BigInteger, nullable=False, server_default="0"),
)
missions = sql.Table(
    "auction_missions",
    tables,
    sql.Column("number", _Number, primary_key=True, autoincrement=False),
    sql.Column("id", sql.Text, nullable=False, unique=True),
    sql.Column("is_open", sql.Boolean, nullable=False),
    sql.Column("status", sql.Text, nullable=False),
    sql.Column("robot", sql.Text),
    sql.Column("family", sql.Text),
    sql.Column("priority", sql.Text),
    sql.Column("words", sql.Text, nullable=False),
    sql.Column("body", sql.Text, nullable=False),
    sql.Index("auction_missions_by_status", "status", "number"),
)
IS_OPEN = missions.c.is_open == sql.true()
sql.Index(
    "auction_missions_open", missions.c.number, sqlite_where=IS_OPEN, postgresql_where=IS_OPEN
)
notes = sql.Table(
    "auction_notes",
    tables,
    sql.Column("number", _Number, primary_key=True, autoincrement=False),
    sql.Column("kind", sql.Text, nullable=False),
    sql.Column("mission", sql.Text),
    sql.Column("body", sql.Text, nullable=False),
    sql.Index("auction_notes_by_mission", "mission", "number"),
)
robots, recurrences, webhooks = (
    sql.Table(
        name,
        tables,
        sql.Column("id", sql.Text, primary_key=True),
        sql.Column("body", sql.Text, nullable=False),
    )
    for name in ("auction_robots", "auction_recurrences", "auction_webhooks")
)


def storable(text: str) -> str:
    """PostgreSQL takes no NUL, and neither database a lone surrogate. No mission's id has one."""
    return text.replace("\0", "\x01").encode(errors="backslashreplace").decode()
