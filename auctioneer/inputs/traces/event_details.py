"""The columns of an events file that only an operator's orders use."""

import re
from collections.abc import Sequence

from auctioneer.inputs.traces.records import Records
from auctioneer.inputs.traces.timing.time_line import Times
from common.errors import InputError
from common.files.names import Names
from common.model.dates import DATE_FIELDS
from common.model.layout import Passage
from common.model.site import Site

# The name of a lift or other link, or the two places that one joins.
LinkName = str | tuple[str, str]
# New values by field; None has one derived again.
Changes = dict[str, str | float | None]

EDITABLE = ("priority", *DATE_FIELDS)


def names_in(records: Records, rows: Sequence[int], field: str, known: Names) -> list[str | None]:
    """In other rows, a column of that name may be about something else."""
    return records.parsed(field, _texts_in(records, rows, field), known.find)


def read_links(records: Records, rows: Sequence[int], site: Site) -> dict[int, LinkName]:
    links, places = site.map.layout.links, Names("place", site.map.index)
    names = names_in(records, rows, "link", Names("link", [k.name for k in links if k.name]))
    starts, ends = (names_in(records, rows, field, places) for field in ("from", "to"))
    joined = {Passage.between(link.start, link.end) for link in links}
    found: dict[int, LinkName] = {}
    for row in rows:
        name, start, end = names[row], starts[row], ends[row]
        if name and not (start or end):
            found[row] = name
        elif start and end and not name and Passage.between(start, end) in joined:
            found[row] = start, end
        elif start and end and not name:
            records.refuse(row, "to", f"no link joins {start!r} and {end!r}")
        elif row not in records.faults:
            records.refuse(row, "link", "give either a link's name, or `from` and `to`")
    return found


def read_changes(
    records: Records, rows: Sequence[int], times: Times, site: Site
) -> dict[int, Changes]:
    priorities = names_in(records, rows, "priority", Names("priority", site.priorities))
    cleared = records.parsed("clear", _texts_in(records, rows, "clear"), _fields)
    found: dict[int, Changes] = {}
    for row in rows:
        values = {name: times[name][row] for name in DATE_FIELDS if name in times}
        given: Changes = {**values, "priority": priorities[row]}
        found[row] = dict.fromkeys(cleared[row] or ())
        found[row] |= {name: value for name, value in given.items() if value is not None}
        if not found[row] and row not in records.faults:
            records.refuse(row, "event", f"an edit needs one of {', '.join(EDITABLE)} or clear")
    return found


def _texts_in(records: Records, rows: Sequence[int], field: str) -> list[str]:
    wanted = set(rows)
    if not wanted:
        return [""] * records.size
    return [text if row in wanted else "" for row, text in enumerate(records.texts(field))]


def _fields(text: str) -> list[str]:
    known = Names("field", EDITABLE)
    if fields := [known.find(part.strip()) for part in re.split("[|;,]", text) if part.strip()]:
        return fields
    raise InputError("names no field")
