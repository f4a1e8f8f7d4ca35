"""The fields of a trace that name something in the site."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from auctioneer.inputs.traces.identities import read_predecessors
from auctioneer.inputs.traces.records import Records
from common.errors import unknown_name
from common.files.names import Names, fold
from common.model.site import Site

MAX_NOTED = 20


def site_names(site: Site) -> list[str]:
    return [*site.map.index, *site.families, *site.priorities, *_capabilities(site), *site.robots]


def _capabilities(site: Site) -> set[str]:
    needed = {family.capability for family in site.families.values() if family.capability}
    return needed.union(*(robot.capabilities for robot in site.robots.values()))


def read_names(records: Records, site: Site, ids: list[str]) -> dict[str, Sequence[Any]]:
    places = Names("place", site.map.index)
    known = {
        "family": Names("family", site.families),
        "priority": Names("priority", site.priorities),
        "origin": places,
        "destination": places,
        "pinned_to": Names("robot", site.robots),
    }
    columns: dict[str, Sequence[Any]] = {
        name: records.names(name, names) for name, names in known.items() if records.has(name)
    }
    for name, defined in (("family", site.families), ("priority", site.priorities)):
        if not defined and any(records.texts(name)):
            records.notes.append(f"the site defines no {name}; --column {name}= ignores the column")
    if records.has("stops"):
        aliases = {fold(alias): name for alias, name in records.aliases("stops").items()}
        lists = records.parsed(
            "stops", records.texts("stops", "|"), partial(_stops, places, aliases)
        )
        columns["stops"] = [stops or () for stops in lists]
    if records.has("capability"):
        columns["capability"] = _read_capabilities(records, site)
    if records.has("after"):
        columns["after"] = read_predecessors(records, ids)
    return columns


def _stops(places: Names, aliases: dict[str, str], text: str) -> tuple[str, ...]:
    def known(part: str) -> bool:
        return places.get(aliases.get(fold(part), part)) is not None

    # A place's own name may hold a comma or a semicolon.
    parts = [
        piece.strip()
        for part in text.split("|")
        for piece in ([part] if known(part) else re.split("[;,>]", part))
    ]
    return tuple(places.find(aliases.get(fold(part), part)) for part in parts if part)


def _read_capabilities(records: Records, site: Site) -> list[str | None]:
    """One that no robot has is no fault of the row: the mission waits, with that reason."""
    known, texts = Names("capability", sorted(_capabilities(site))), records.texts("capability")
    found = {text: known.get(text) for text in dict.fromkeys(texts) if text}
    for text in [text for text, name in found.items() if name is None][:MAX_NOTED]:
        rows = [row for row, cell in enumerate(texts) if cell == text]
        problem = unknown_name("capability", text[:80], _capabilities(site))
        records.note_rows(f"no robot can serve the {problem}", rows)
    return [found[text] or str(text) if text else None for text in texts]
