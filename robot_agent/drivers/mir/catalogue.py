"""The robot's own positions and missions, which the API knows by guid and people by name."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from common.errors import unknown_name
from robot_agent.drivers.common_settings import filled
from robot_agent.drivers.fields import Fields
from robot_agent.drivers.interface import Failed, Stop
from robot_agent.drivers.mir.api import Api
from robot_agent.drivers.mir.settings import Job, Settings


@dataclass(frozen=True)
class Spot:
    map_id: str
    x: float
    y: float

    def away_m(self, other: "Spot") -> float:
        same_map = self.map_id == other.map_id
        return math.dist((self.x, self.y), (other.x, other.y)) if same_map else math.inf


class Catalogue:
    def __init__(self, api: Api, settings: Settings, places: Iterable[str]) -> None:
        self._settings = settings
        self._missions = _guids(api.many("/missions"))
        self.positions: dict[str, str] = {}
        self.spots: dict[str, Spot] = {}
        # By the key of the setting at fault.
        self.problems: dict[str, str] = {}
        known = _guids(api.many("/positions"))
        for place in places:
            self._add(api, place, known)
        for key, job in settings.jobs.items():
            if job.mission not in self._missions:
                self.problems[key] = unknown_name("mission", job.mission, _names(self._missions))
            elif len(self._missions[job.mission]) > 1:
                self.problems[key] = f"several missions are called {job.mission!r}; give a guid"

    def _add(self, api: Api, place: str, known: dict[str, list[str]]) -> None:
        given = self._settings.at(place).position
        name, key = given or place, f"places.{place}.position"
        found = {g: api.one(f"/positions/{quote(g, safe='')}") for g in known.get(name, ())}
        # A charger or a shelf has an entry position of the same name.
        found = {
            g: each for g, each in found.items() if each.text("parent_id") not in found
        } or found
        if len(found) > 1:
            self.problems[key] = f"several positions are called {name!r}; give a guid"
        elif found:
            self.positions[place], position = found.popitem()
            x, y = position.any_number("pos_x"), position.any_number("pos_y")
            if x is not None and y is not None:
                self.spots[place] = Spot(position.text("map_id"), x, y)
        elif given:
            self.problems[key] = unknown_name("position", name, _names(known))

    def move_to(self, place: str) -> Job | None:
        usual = self._settings.move if place in self.positions else None
        return self._settings.at(place).move or usual

    def nearest(self, spot: Spot, believed: str = "") -> tuple[str, float] | None:
        """Of places on one spot, it is still at the one that it was at."""
        away_m = {place: spot.away_m(each) for place, each in self.spots.items()}
        place = min(away_m, key=lambda name: (away_m[name], name != believed), default=None)
        return (place, away_m[place]) if place and away_m[place] < math.inf else None

    def shares_its_spot(self, place: str) -> bool:
        return list(self.spots.values()).count(self.spots[place]) > 1

    def request(self, job: Job, place: str, stop: Stop | None) -> dict[str, Any]:
        parameters = filled(job.parameters, stop.mission if stop else None, place)
        if "{position}" in parameters.values() and place not in self.positions:
            raise Failed(f"the robot has no position for {place}; set places.{place}.position")
        if job.mission not in self._missions:
            raise Failed(f"the robot has no mission {job.mission!r}")
        listed = [
            {"id": name, "value": self.positions[place] if value == "{position}" else value}
            for name, value in parameters.items()
        ]
        request: dict[str, Any] = {"mission_id": self._missions[job.mission][0]}
        return request | ({"parameters": listed} if listed else {})


def _guids(listed: list[Fields]) -> dict[str, list[str]]:
    """By name, and by guid too."""
    found: dict[str, list[str]] = {}
    for each in listed:
        guid = each.text("guid", None)
        for key in {each.text("name"), guid}:
            found.setdefault(key, []).append(guid)
    return found


def _names(guids: dict[str, list[str]]) -> list[str]:
    return [name for name, found in guids.items() if name not in found]
