"""The site file, and a robot's own spec."""

from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from msgspec import Struct
from msgspec.structs import replace

from common.errors import InputError, unknown_name
from common.files.map_section import MapSection, build_layout
from common.files.names import Names
from common.files.problems import Problems
from common.files.toml_file import convert, item_key, read_toml
from common.model.robot import Robot
from common.model.site import AuctionSettings, Family, Objective, Site
from common.model.site_map import SiteMap
from common.model.units import Amount, Name, Text

MAX_ROBOTS = 10_000


class SiteFile(Struct, frozen=True, kw_only=True):
    name: Text = ""
    timezone: Name = "UTC"
    objective: Objective = Objective()
    auction: AuctionSettings = AuctionSettings()
    map: MapSection
    priorities: dict[Name, Amount] = {}
    families: dict[Name, Family] = {}
    robots: tuple[Robot, ...] = ()


def load_site(path: Path) -> Site:
    raw = read_toml(path)
    _floors_as_text(raw)
    written, problems = convert(raw, SiteFile, path), Problems(path)
    with problems.at("timezone"):
        _check_zone(written.timezone)
    site_map = SiteMap(build_layout(written.map, path.parent, problems))
    robots = _fleet(written.robots, Names("place", site_map.index), problems)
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


def _fleet(robots: tuple[Robot, ...], places: Names, problems: Problems) -> dict[str, Robot]:
    if len(robots) > MAX_ROBOTS:
        problems.add("robots", f"has {len(robots):,}; the limit is {MAX_ROBOTS:,}")
    fleet: dict[str, Robot] = {}
    for number, robot in enumerate(robots, 1):
        where = item_key("robots", number, robot.id)
        if robot.id in fleet:
            problems.add(where, "has the id of an earlier robot; rename one")
        fleet[robot.id] = robot
        with problems.at(f"{where}.place"):
            fleet[robot.id] = replace(robot, place=places.find(robot.place))
        for key, problem in _battery_faults(robot):
            problems.add(f"{where}.{key}", problem)
    return fleet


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
