import csv
import tomllib
from pathlib import Path

from msgspec import convert

from common.files.text import read_text
from common.model.layout import Layout
from common.model.robot import Robot
from common.model.site import AuctionSettings, Family, Objective, Site
from common.model.site_map import SiteMap


def load_site(path: Path) -> Site:
    raw = tomllib.loads(read_text(path))
    plan = raw["map"]
    if "distances" in plan:
        head, *body = csv.reader(read_text(path.parent / plan["distances"]).splitlines())
        plan["places"] = [{"name": name} for name in head[1:]]
        plan["distances"] = [[float(cell) for cell in row[1:]] for row in body]
    return Site(
        map=SiteMap(convert(plan, Layout)),
        name=raw.get("name", ""),
        timezone=raw.get("timezone", "UTC"),
        objective=convert(raw.get("objective", {}), Objective),
        auction=convert(raw.get("auction", {}), AuctionSettings),
        priorities=convert(raw.get("priorities", {}), dict[str, float]),
        families=convert(raw.get("families", {}), dict[str, Family]),
        robots={robot.id: robot for robot in convert(raw.get("robots", []), list[Robot])},
    )


def load_robot_spec(path: Path, robot_id: str | None = None) -> Robot:
    return convert({"id": robot_id} | tomllib.loads(read_text(path)), Robot)
