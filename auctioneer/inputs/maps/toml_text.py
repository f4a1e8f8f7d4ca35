"""A map as the `[map]` table of a site file, one place or link to a line."""

import msgspec

from auctioneer.inputs.maps.imported import ImportedMap
from auctioneer.inputs.toml_lines import comment, pair
from common.model.layout import Link, Place


def map_toml(imported: ImportedMap) -> str:
    places = [_line(place, imported.captions.get(place.name, "")) for place in imported.places]
    links = [_line(link) for link in imported.links]
    lines = [*map(comment, imported.notes), "[map]", "places = [", *places, "]"]
    lines += ["links = [", *links, "]"]
    if imported.shared:
        lines += ["", "[map.shared]", *(pair(*way) for way in imported.shared.items())]
    return "\n".join([*lines, ""])


def _line(entry: Place | Link, caption: str = "") -> str:
    pairs = ", ".join(pair(*item) for item in msgspec.to_builtins(entry).items())
    remark = f"  {comment(caption)}" if caption.strip() and caption != entry.name else ""
    return f"  {{ {pairs} }},{remark}"
