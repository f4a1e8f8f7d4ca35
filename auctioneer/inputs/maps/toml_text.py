"""A map as the `[map]` table of a site file, one place or link to a line."""

import json

import msgspec

from auctioneer.inputs.maps.imported import ImportedMap
from common.model.layout import Link, Place


def map_toml(imported: ImportedMap) -> str:
    places = [_line(place, imported.captions.get(place.name, "")) for place in imported.places]
    links = [_line(link) for link in imported.links]
    return "\n".join(["[map]", "places = [", *places, "]", "links = [", *links, "]", ""])


def _line(entry: Place | Link, caption: str = "") -> str:
    fields = msgspec.to_builtins(entry)
    pairs = ", ".join(f"{key} = {_value(value)}" for key, value in fields.items())
    caption = " ".join("".join(c if c.isprintable() else " " for c in caption).split())
    comment = f"  # {caption}" if caption and caption != entry.name else ""
    return f"  {{ {pairs} }},{comment}"


def _value(value: str | float) -> str:
    if isinstance(value, str):
        escaped = value.replace("\\", "\\\\").replace('"', '\\"')
        return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in escaped) + '"'
    return json.dumps(value)
