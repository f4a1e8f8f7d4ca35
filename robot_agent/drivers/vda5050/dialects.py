"""How the versions of the standard differ. The rest of the driver writes 2.1's words."""

import re
from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]

# What 3.0 calls the fields that the driver reads. Either name is read, whatever the version.
READ_IN_3 = {
    "agvPosition": "mobileRobotPosition",
    "positionInitialized": "localized",
    "batteryState": "powerSupply",
    "batteryCharge": "stateOfCharge",
    "eStop": "activeEmergencyStop",
    "resultDescription": "actionResult",
    "agvActions": "mobileRobotActions",
    "maxStringLens": "maximumStringLengths",
    "maxArrayLens": "maximumArrayLengths",
    "idLen": "maximumIdLength",
    "minOrderInterval": "minimumOrderInterval",
}


@dataclass(frozen=True, kw_only=True)
class Dialect:
    instant_action_keys: tuple[str, ...] = ("actions",)
    deviation_keys: tuple[str, ...] = ("allowedDeviationXY",)
    deviation_is_ellipse: bool = False
    # Instant actions never block, are listed apart, and stay listed until they are cleared.
    instants_apart: bool = False
    # Its names for an edge's fields; None where it has no such field.
    edge_fields: dict[str, str | None] = field(default_factory=dict)

    def edge(self, edge: Json) -> Json:
        if "orientation" in edge and "rotationAllowed" in edge:
            edge = edge | {"reachOrientationBeforeEntering": not edge["rotationAllowed"]}
        names = {"reachOrientationBeforeEntering": None} | self.edge_fields
        return {name: value for key, value in edge.items() if (name := names.get(key, key))}


DIALECTS = {
    "2.0": Dialect(
        instant_action_keys=("actions", "instantActions"),
        deviation_keys=("allowedDeviationXY", "allowedDeviationXy"),
    ),
    "2.1": Dialect(),
    "3.0": Dialect(
        deviation_is_ellipse=True,
        instants_apart=True,
        edge_fields={
            "startNodeId": None,
            "endNodeId": None,
            "rotationAllowed": None,
            "reachOrientationBeforeEntering": "reachOrientationBeforeEntering",
            "maxSpeed": "maximumSpeed",
            "maxRotationSpeed": "maximumRotationSpeed",
            "maxHeight": "maximumMobileRobotHeight",
            "minHeight": "minimumLoadHandlingDeviceHeight",
        },
    ),
}


def dialect_of(version: str) -> Dialect:
    return DIALECTS.get(version[:3]) or DIALECTS["3.0" if version.startswith("3") else "2.1"]


def version_meant(header: str) -> str | None:
    """Vehicles also write `2.0`, `v2.1.0`, their firmware's version, or nothing."""
    found = re.match(r"\s*[vV]?([23])(?:\.(\d{1,3}))?(?:\.(\d{1,3}))?(?![\d.])", header)
    return found and ".".join(part or "0" for part in found.groups())
