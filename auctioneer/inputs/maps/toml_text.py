"""A map as the `[map]` table of a site file, one place or link to a line."""

import msgspec

from auctioneer.inputs.maps.imported import ImportedMap
from auctioneer.inputs.toml_lines import comment, inline, pair
from common.model.layout import Link, Place


def map_toml(imported: ImportedMap) -> str:
    places = [_line(place, imported.captions.get(place.name, "")) for place in imported.places]
    links = [_line(link) for link in imported.links]
    lines = [*map(comment, imported.notes), "[map]", "places = [", *places, "]"]
    lines += ["links = [", *links, "]"]
    if imported.shared:
        lines += ["", "[map.shared]", *(pair(*way) for way in imported.shared.items())]
    if imported.vda5050:
        lines += ["", "[map.vda5050]"]
        for name, entries in msgspec.to_builtins(imported.vda5050).items():
            lines += [f"{name} = [", *(f"  {inline(entry)}," for entry in entries), "]"]
    return "\n".join([*lines, ""])


def _line(entry: Place | Link, caption: str = "") -> str:
    remark = f"  {comment(caption)}" if caption.strip() and caption != entry.name else ""
    return f"  {inline(msgspec.to_builtins(entry))},{remark}"
