"""The ids of a trace's missions, and which mission waits for which."""

import unicodedata
from collections import defaultdict

from auctioneer.inputs.traces.records import Records
from common.files.names import Names, quoted

# Between the parts of an id that is made of several columns.
JOINER = "-"


def read_ids(records: Records) -> tuple[list[str], list[int]]:
    """The ids, and the rows that have none and so are named for their position."""
    ids = [unicodedata.normalize("NFC", str(text)) for text in records.texts("id", JOINER)]
    refuse_repeats(records, ids)
    taken, made = set(ids), [row for row, name in enumerate(ids) if not name]
    for row in made:
        ids[row] = f"row-{row + 1:0{len(str(records.size))}}"
        while ids[row] in taken:
            ids[row] += "+"
    if made:
        records.note_rows(f"no id, so named by position, as in {ids[made[0]]!r}", made)
    return ids, made


def refuse_repeats(records: Records, ids: list[str]) -> None:
    first: dict[str, int] = {}
    for row, name in enumerate(ids):
        if name and first.setdefault(name, row) != row:
            problem = f"{quoted(name)} is also the id on line {records.line(first[name])}"
            records.refuse(row, "id", f"{problem}; give each row its own")


def read_predecessors(records: Records, ids: list[str]) -> list[str | None]:
    return records.parsed("after", records.texts("after", JOINER), Names("mission", ids).find)


def check_predecessors(records: Records, ids: list[str], after: dict[int, str | None]) -> None:
    """Refuse rows that could never start: those in a circle, or behind a bad row."""
    followers = defaultdict(list)
    for row, name in after.items():
        followers[name].append(row)
    can_start = list(followers[None])
    for row in can_start:
        can_start += followers[ids[row]]
    sound = {ids[row]: name for row, name in after.items()}
    behind_bad = [row for row, name in after.items() if name is not None and name not in sound]
    for row in behind_bad:
        behind_bad += followers[ids[row]]
    blocked = set(behind_bad)
    for row in sorted(after.keys() - can_start):
        cause = "whose row is bad" if row in blocked else "in a circle that never starts; break it"
        records.refuse(row, "after", f"waits for {quoted(after[row] or '')}, {cause}")
