"""Telling a map file's format from its content, and reading it."""

import json
import re
from pathlib import Path
from typing import Any

import yaml

from auctioneer.inputs.maps.building import is_building, read_building
from auctioneer.inputs.maps.imported import Delays, ImportedMap
from auctioneer.inputs.maps.lif import read_lif
from auctioneer.inputs.maps.nav2 import read_nav2
from auctioneer.inputs.maps.opentcs import read_opentcs
from auctioneer.inputs.maps.rmf import read_rmf
from common.errors import InputError
from common.files.text import read_text

MAX_LISTED = 30
MAX_NESTING = 50
# Every value stays text, so that a place called `010` or `no` keeps its name.
_LOADER = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader


def read_map(
    path: Path, delays: Delays, vehicle_type: str | None = None, graph: int | None = None
) -> ImportedMap:
    text = read_text(path)
    try:
        imported = _read(text, delays, vehicle_type, graph)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if not imported.links:
        raise InputError(
            f"{path}: no lane or edge joins two places, and a map with no links would let "
            "robots drive through walls. Export the graph with its lanes"
        )
    if unused := imported.unused:
        listed = ", ".join(f"{key} ({count})" for key, count in sorted(unused.items())[:MAX_LISTED])
        imported.notes.append(f"not used: {listed}{', ...' if len(unused) > MAX_LISTED else ''}")
    return imported


def _read(text: str, delays: Delays, vehicle_type: str | None, graph: int | None) -> ImportedMap:
    is_xml = text.lstrip().startswith("<")
    document = None if is_xml else _parse(text)
    keys = document if isinstance(document, dict) else {}
    if graph is not None and not ("levels" in keys and is_building(keys)):
        raise InputError("only an Open-RMF building file holds several graphs; leave out --graph")
    if "layouts" in keys:
        return read_lif(keys, delays, vehicle_type)
    if "origins" in keys:
        raise InputError("this is LIF 2, with `origins`; export the layout as LIF 1.0")
    if not (is_xml or "levels" in keys or "features" in keys):
        raise InputError(
            "neither an Open-RMF navigation graph or building (YAML with `levels`), a LIF layout "
            "(JSON with `layouts`), a Nav2 route graph (GeoJSON) nor an openTCS model (XML)"
        )
    if vehicle_type is not None:
        raise InputError("only a LIF layout has vehicle types; leave out --vehicle-type")
    if is_xml:
        return read_opentcs(text, delays)
    if "features" in keys:
        return read_nav2(keys, delays)
    return read_building(keys, delays, graph) if is_building(keys) else read_rmf(keys, delays)


def _parse(text: str) -> Any:
    try:
        return _parse_json(text)
    except InputError:
        # What is not meant as JSON may be YAML.
        if re.search(r'"(layouts|features)"\s*:', text):
            raise
    return _parse_yaml(text)


def _parse_json(text: str) -> Any:
    try:
        document = json.loads(text)
        json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}"
        ) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from error
    return document


def _parse_yaml(text: str) -> Any:
    try:
        _check_shape(text)
        return yaml.load(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise InputError(f"{line}not valid YAML: {error.problem}") from error
    except yaml.YAMLError as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}") from error


def _check_shape(text: str) -> None:
    """The loader recurses in C, where a file nested without end would crash it."""
    depth = 0
    for event in yaml.parse(text, _LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_NESTING:
            raise InputError(f"nested over {MAX_NESTING} deep, which no navigation graph is")
