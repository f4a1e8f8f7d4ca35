"""The site file, and a robot's own spec."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from msgspec import Struct
from msgspec.structs import replace

from common.errors import InputError, unknown_name
from common.files.map_section import MapSection, build_layout
from common.files.names import Names
from common.files.problems import Problems
from common.files.robot_entries import MAX_ROBOTS, RobotEntry, allow_short_forms, table_entries
from common.files.shift_text import parse_shift
from common.files.toml_file import convert, item_key, read_toml
from common.model.robot import Robot, Speed
from common.model.shifts import Shift
from common.model.site import AuctionSettings, Family, Objective, Site
from common.model.site_map import SiteMap
from common.model.units import Amount, Name, Text

log = logging.getLogger(__name__)


class SiteFile(Struct, frozen=True, kw_only=True):
    name: Text = ""
    timezone: Name = "UTC"
    nominal_speed: Speed = 1.0
    objective: Objective = Objective()
    auction: AuctionSettings = AuctionSettings()
    map: MapSection
    priorities: dict[Name, Amount] = {}
    families: dict[Name, Family] = {}
    robots: tuple[RobotEntry, ...] = ()


def load_site(path: Path) -> Site:
    """For commands that list no assumptions of their own, and know no shifts."""
    site = read_site(path)
    for note in site.notes:
        log.warning("%s", note)
    if site.shifts:
        log.warning("%s: shifts count in replay, compare and size alone", path)
    return site


def read_site(path: Path) -> Site:
    raw = read_toml(path)
    _floors_as_text(raw)
    allow_short_forms(raw)
    written, problems = convert(raw, SiteFile, path), Problems(path)
    with problems.at("timezone"):
        _check_zone(written.timezone)
    layout, table = build_layout(written.map, path.parent, problems)
    site_map, notes = SiteMap(layout), table.notes if table else []
    entries = list(_entries(written.robots, path.parent, list(site_map.index), notes))
    robots, shifts = _fleet(entries, Names("place", site_map.index), problems)
    _check_starts(robots, site_map, problems)
    _check_families(written.families, problems)
    problems.raise_any()
    return Site(
        map=site_map,
        name=written.name,
        timezone=written.timezone,
        objective=written.objective,
        auction=written.auction,
        priorities=written.priorities,
        families=written.families,
        robots=robots,
        nominal_speed=written.nominal_speed,
        shifts=shifts,
        notes=tuple(notes),
        filled_pairs=table.filled if table else b"",
    )


def load_robot_spec(path: Path, robot_id: str | None = None) -> Robot:
    """The keys of one [[robots]] entry, with or without that heading."""
    raw = read_toml(path)
    if list(raw) == ["robots"] and isinstance(raw["robots"], list) and len(raw["robots"]) == 1:
        raw = raw["robots"][0]
    if robot_id is not None and isinstance(raw, dict):
        raw.setdefault("id", robot_id)
    robot, problems = convert(raw, Robot, path), Problems(path)
    if robot_id not in (None, robot.id):
        problems.add("id", f"is {robot.id!r}, but this robot is {robot_id!r}; correct or remove it")
    for key, problem in _battery_faults(robot):
        problems.add(key, problem)
    problems.raise_any()
    return robot


def _floors_as_text(raw: dict[str, Any]) -> None:
    """`floor = 2` is too natural to refuse."""
    places = raw["map"].get("places") if isinstance(raw.get("map"), dict) else None
    for place in places if isinstance(places, list) else ():
        if isinstance(place, dict) and type(place.get("floor")) is int:
            place["floor"] = str(place["floor"])


def _check_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError) as error:
        raise InputError(unknown_name("time zone", name, available_timezones())) from error


def _entries(
    written: tuple[RobotEntry, ...], folder: Path, places: list[str], notes: list[str]
) -> Iterator[tuple[str, RobotEntry]]:
    """Each with where it stands in the file."""
    for number, own in enumerate(written, 1):
        for entry in table_entries(own, folder, places, notes) if own.table else [own]:
            yield item_key("robots", number, entry.id), entry


def _fleet(
    entries: list[tuple[str, RobotEntry]], places: Names, problems: Problems
) -> tuple[dict[str, Robot], dict[str, tuple[Shift, ...]]]:
    size = sum(1 if entry.count is None else entry.count for _, entry in entries)
    if size > MAX_ROBOTS:
        problems.add("robots", f"has {size:,}; the limit is {MAX_ROBOTS:,}")
        problems.raise_any()
    fleet: dict[str, Robot] = {}
    shifts: dict[str, tuple[Shift, ...]] = {}
    for where, entry in entries:
        with problems.at(f"{where}.place"):
            entry = replace(entry, place=places.find(entry.place))
        robots = {robot.id: robot for robot in entry.robots()}
        if robots.keys() & fleet.keys():
            problems.add(where, "has the id of an earlier robot; rename one")
        fleet |= robots
        with problems.at(f"{where}.shifts"):
            if hours := tuple(map(parse_shift, entry.shifts)):
                shifts |= dict.fromkeys(robots, hours)
        for key, problem in _battery_faults(entry):
            problems.add(f"{where}.{key}", problem)
    return fleet, shifts


def _check_starts(robots: dict[str, Robot], site_map: SiteMap, problems: Problems) -> None:
    for number, robot in enumerate(robots.values(), 1):
        if robot.place in site_map.index and (way := site_map.place(robot.place).inside):
            where = f"{item_key('robots', number, robot.id)}.place"
            problems.add(where, f"is inside {way!r}, where no robot rests; choose another")


def _check_families(families: dict[str, Family], problems: Problems) -> None:
    for name, family in families.items():
        for other in family.apart_from:
            if other not in families:
                problems.add(f"families.{name}.apart_from", unknown_name("family", other, families))


def _battery_faults(robot: Robot) -> list[tuple[str, str]]:
    if robot.battery_wh is None:
        needless = (key for key in ("charge_wh", "reserve_wh", "charge_w") if getattr(robot, key))
        return [(key, "needs battery_wh; add that, or remove this") for key in needless]
    faults, battery = [], f"battery_wh ({robot.battery_wh:g})"
    if robot.initial_charge_wh > robot.battery_wh:
        faults.append(("charge_wh", f"is {robot.charge_wh:g}; it must be at most {battery}"))
    if robot.reserve_wh >= robot.battery_wh:
        faults.append(("reserve_wh", f"is {robot.reserve_wh:g}; it must be below {battery}"))
    return faults
