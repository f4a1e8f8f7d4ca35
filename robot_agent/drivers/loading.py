"""Finding a driver's class by its name."""

import pkgutil
import sys
from pathlib import Path

from common.errors import InputError, unknown_name
from robot_agent.drivers.interface import Driver, defines, takes_whole_missions

ENTRY_POINT_GROUP = "mission_auction.drivers"
BUILT_IN = {
    "simulated": "robot_agent.drivers.simulated:SimulatedDriver",
    "vda5050": "robot_agent.drivers.vda5050:Vda5050Driver",
    "mir": "robot_agent.drivers.mir:MirDriver",
}


def find_driver(name: str) -> type[Driver]:
    """`name` is a built-in driver, an entry point, or `package.module:Class`."""
    if ":" in name:
        # Last, so that a stray file here shadows nothing that is installed.
        sys.path.append(str(Path.cwd()))
    target = name if ":" in name else BUILT_IN.get(name) or _entry_point(name)
    try:
        found = pkgutil.resolve_name(target)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"--driver {name}: cannot be loaded ({type(error).__name__}: {error}); "
            "install its package, or start the agent in the directory that holds it"
        ) from error
    if not (isinstance(found, type) and issubclass(found, Driver)):
        raise InputError(f"--driver {name}: must be a subclass of {Driver.__module__}.Driver")
    needed = ("carry_out", "go_to") if takes_whole_missions(found) else ("act", "drive")
    if missing := " and ".join(each for each in needed if not defines(found, each)):
        raise InputError(f"--driver {name}: must define {missing}")
    return found


def _entry_point(name: str) -> str:
    # Reading every installed package's metadata is slow, so built-in drivers are spared it.
    from importlib.metadata import entry_points

    installed = {entry.name: entry.value for entry in entry_points(group=ENTRY_POINT_GROUP)}
    if name not in installed:
        unknown = unknown_name("driver", name, BUILT_IN | installed)
        raise InputError(f"--driver: {unknown} (or give package.module:Class)")
    return installed[name]
