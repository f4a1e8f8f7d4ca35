"""The driver's settings file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from common.errors import InputError
from common.files.toml_file import convert
from common.model.mission import Mission
from common.model.own_layout import Angle, Blocking
from common.model.units import Name, Positive
from robot_agent.drivers.common_settings import Patience, Seconds, Work, work_for

Keys = Annotated[tuple[Name, ...], Meta(min_length=1)]
Scalar = bool | int | float | str
Value = Scalar | dict[str, Scalar] | tuple[Scalar | dict[str, Scalar], ...]
OptionalField = Literal[
    "allowedDeviationXY",
    "loadId",
    "maxHeight",
    "maxRotationSpeed",
    "maxSpeed",
    "minHeight",
    "orientation",
    "orientationType",
    "rotationAllowed",
    "theta",
]


class Action(Struct, frozen=True, kw_only=True):
    type: Name
    blocking: Blocking = "HARD"
    parameters: dict[str, Value] = {}


class PlaceSettings(Struct, frozen=True, kw_only=True):
    node_id: Name | None = None
    theta: Angle | None = None
    # Added to each action of a mission there.
    parameters: dict[str, Value] = {}


class Broker(Struct, frozen=True, kw_only=True):
    url: str
    username: str | None = None
    password_file: str | None = None
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None


class Timeouts(Patience, frozen=True, kw_only=True):
    resend_s: Seconds = 2.0
    # For an order, a cancellation or a change of charging, while the vehicle is online.
    answer_s: Seconds = 30.0
    # The standard has a vehicle publish its state at least every 30 s.
    silence_s: Seconds = 45.0


class Settings(Struct, frozen=True, kw_only=True):
    broker: Broker
    manufacturer: Name
    serial_number: Name | None = None
    # With None for these, the driver follows the vehicle's own messages.
    interface: Name | None = None
    version: Literal["2.0.0", "2.1.0", "3.0.0"] | None = None
    # All of a topic but its last level, where the broker has a scheme of its own.
    topic: Name | None = None
    instant_action_keys: Keys | None = None
    deviation_keys: Keys | None = None
    deviation_m: Positive = 0.5
    off_route_m: Positive = 5.0
    map_id: Name | None = None
    floors: dict[str, Name] = {}
    places: dict[str, PlaceSettings] = {}
    charging: Literal["instant", "node", "automatic"] = "instant"
    works_while_loaded: bool = False
    trust_loads: bool = True
    # None is "all" if every place has a `theta`.
    headings: Literal["arrival", "all"] | None = None
    order_updates: bool = True
    notice_s: Annotated[float, Meta(ge=0, le=600)] = 5.0
    # For a vehicle that skips the actions of an order's first node.
    lead_in: bool = False
    # Optional fields that the vehicle refuses.
    omit: tuple[OptionalField, ...] = ()
    # An action that finishes when a person confirms on the vehicle.
    button: Action | None = None
    actions: Work[Action] | None = None
    families: dict[str, Work[Action]] = {}
    # For each capability, the action type that the factsheet lists while the vehicle has it.
    capabilities: dict[Name, Name] = {}
    timeouts: Timeouts = Timeouts()

    def work_for(self, mission: Mission) -> Work[Action]:
        return work_for(mission, self.families, self.actions or PICK_AND_DROP)


PICK_AND_DROP = Work(origin=(Action(type="pick"),), destination=(Action(type="drop"),))


def read_settings(given: Mapping[str, Any], path: Path, robot_id: str) -> Settings:
    settings = convert(given, Settings, path)
    levels = {
        "interface": settings.interface or "",
        "manufacturer": settings.manufacturer,
        "serial_number": settings.serial_number or robot_id,
    }
    for key, level in levels.items():
        if re.search("[/+#]", level):
            raise InputError(f"{key}: {level!r} is part of a topic, so give one with no /, + or #")
    if re.search("[+#]", settings.topic or ""):
        raise InputError(f"topic: {settings.topic!r} must name one vehicle, with no + or #")
    return settings
