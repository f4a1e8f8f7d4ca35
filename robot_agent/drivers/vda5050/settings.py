"""The driver's settings file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from common.errors import InputError
from common.files.toml_file import convert
from common.model.mission import Mission
from common.model.units import Name, Positive

Seconds = Annotated[float, Meta(gt=0, le=86400)]
Keys = Annotated[tuple[Name, ...], Meta(min_length=1)]
Scalar = bool | int | float | str
Value = Scalar | dict[str, Scalar] | tuple[Scalar | dict[str, Scalar], ...]


class Table(Struct, frozen=True, kw_only=True):
    pass


class Action(Table, frozen=True, kw_only=True):
    type: Name
    blocking: Literal["HARD", "SOFT", "NONE"] = "HARD"
    parameters: dict[str, Value] = {}


class Work(Table, frozen=True, kw_only=True):
    """What the vehicle does at each place of a mission."""

    origin: tuple[Action, ...] = ()
    stop: tuple[Action, ...] = ()
    destination: tuple[Action, ...] = ()
    # Whether it also stands at the origin for the mission's service time.
    dwell: bool = False


class PlaceSettings(Table, frozen=True, kw_only=True):
    node_id: Name | None = None
    theta: Annotated[float, Meta(ge=-3.14159265359, le=3.14159265359)] | None = None
    # Added to each action of a mission there.
    parameters: dict[str, Value] = {}


class Broker(Table, frozen=True, kw_only=True):
    url: str
    username: str | None = None
    password_file: str | None = None
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None


class Timeouts(Table, frozen=True, kw_only=True):
    resend_s: Seconds = 2.0
    # For an order, a cancellation or a change of charging, while the vehicle is online.
    answer_s: Seconds = 30.0
    # The standard has a vehicle publish its state at least every 30 s.
    silence_s: Seconds = 45.0
    offline_s: Seconds = 120.0


class Settings(Table, frozen=True, kw_only=True):
    broker: Broker
    manufacturer: Name
    serial_number: Name | None = None
    interface: Name = "uagv"
    # None follows the vehicle's own messages.
    version: Literal["2.0.0", "2.1.0"] | None = None
    instant_action_keys: Keys | None = None
    deviation_keys: Keys | None = None
    deviation_m: Positive = 0.5
    off_route_m: Positive = 5.0
    map_id: Name | None = None
    floors: dict[str, Name] = {}
    places: dict[str, PlaceSettings] = {}
    charging: Literal["instant", "node", "automatic"] = "instant"
    works_while_loaded: bool = False
    actions: Work | None = None
    families: dict[str, Work] = {}
    # For each capability, the action type that the factsheet lists while the vehicle has it.
    capabilities: dict[Name, Name] = {}
    timeouts: Timeouts = Timeouts()

    def work_for(self, mission: Mission) -> Work:
        if mission.family is not None and mission.family in self.families:
            return self.families[mission.family]
        if len(set(mission.route)) == 1:
            return Work(dwell=True)
        return self.actions or PICK_AND_DROP


PICK_AND_DROP = Work(origin=(Action(type="pick"),), destination=(Action(type="drop"),))


def read_settings(given: Mapping[str, Any], path: Path, robot_id: str) -> Settings:
    settings = convert(given, Settings, path)
    levels = {
        "interface": settings.interface,
        "manufacturer": settings.manufacturer,
        "serial_number": settings.serial_number or robot_id,
    }
    for key, level in levels.items():
        if re.search("[/+#]", level):
            raise InputError(f"{key}: {level!r} is part of a topic, so give one with no /, + or #")
    return settings
