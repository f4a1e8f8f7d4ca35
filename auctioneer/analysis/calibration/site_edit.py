"""Writing fitted values into a copy of the site file, with its layout and comments kept."""

import os
import unicodedata
from pathlib import Path
from typing import Any

import tomlkit

from auctioneer.analysis.calibration.settings import Changes
from common.files.text import read_text
from common.model.site import Site

DIGITS = 4


def fitted_text(source: Path, target: Path, site: Site, changes: Changes) -> str:
    document: Any = tomlkit.parse(unicodedata.normalize("NFC", read_text(source)))
    if isinstance(document.get("robots"), str):
        entry = tomlkit.inline_table()
        entry["table"] = document["robots"]
        document["robots"] = tomlkit.array()
        document["robots"].append(entry)
    for entry in document["robots"]:
        _set_speeds(entry, site, changes)
    for setting, change in changes.items():
        tables = [document["map"]["links"][number] for number in setting.links]
        tables += [document["families"][setting.name]] if setting.key == "service_s" else []
        for table in tables:
            table[setting.key] = round(max(float(table.get(setting.key, 0)) + change, 0.0), 1)
    section = document["map"]
    paths = [(entry, "table") for entry in document["robots"] if "table" in entry]
    if "distances" in section:
        is_name = isinstance(section["distances"], str)
        paths.append((section, "distances") if is_name else (section["distances"], "file"))
    for table, key in paths if source.parent.resolve() != target.parent.resolve() else ():
        table[key] = _from(target.parent, source.parent / str(table[key]).replace("\\", "/"))
    return tomlkit.dumps(document)


def _set_speeds(entry: Any, site: Site, changes: Changes) -> None:
    empty = float(entry.get("speed_empty", 1.0))
    stated = {"speed_empty": empty, "speed_loaded": float(entry.get("speed_loaded", empty))}
    speeds = dict(stated)
    for setting, change in changes.items():
        kinds = {(site.robots[n].speed_empty, site.robots[n].loaded_speed) for n in setting.robots}
        if tuple(stated.values()) in kinds:
            speeds[setting.key] = float(f"{stated[setting.key] / (1 + change):.{DIGITS}g}")
    if speeds != stated:
        entry.update(speeds)


def _from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:
        # On another drive.
        return file.resolve().as_posix()
