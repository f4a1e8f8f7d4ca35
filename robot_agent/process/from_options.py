"""The robot's description, keys and driver, as the command line names them."""

from collections.abc import Callable

from common.errors import InputError
from common.model.robot import Robot
from common.wire.keys import load_public_key, load_secret_key
from robot_agent.drivers.context import DriverEvent
from robot_agent.drivers.interface import Context, Driver
from robot_agent.drivers.loading import find_driver
from robot_agent.process.line import Keys
from robot_agent.process.options import Options


def read_spec(options: Options) -> Robot | None:
    if options.spec is None:
        return None
    # The readers of files are loaded only by the agents that are given any.
    from common.files.site_file import load_robot_spec

    return load_robot_spec(options.spec, options.robot)


def make_context(options: Options, post: Callable[[DriverEvent], None]) -> Context:
    settings = {}
    if options.driver_config:
        from common.files.toml_file import read_toml

        settings = read_toml(options.driver_config)
    return Context(options.robot, settings, options.driver_config, post)


def make_driver(options: Options, context: Context) -> Driver:
    kind, path = find_driver(options.driver), options.driver_config
    try:
        return kind(context)
    except InputError as error:
        if path is None or str(error).startswith(f"{path}:"):
            raise
        raise InputError(f"{path}: {error}") from error
    except Exception as error:
        raise InputError(
            f"--driver {options.driver}: cannot be set up ({type(error).__name__}: {error}); "
            f"check {path or 'whether it needs --driver-config'}"
        ) from error


def read_keys(options: Options) -> Keys | None:
    if options.key is None and options.auctioneer_key is None:
        return None
    if options.key is None or options.auctioneer_key is None:
        raise InputError("--key and --auctioneer-key go together; give both, or neither")
    return Keys(*load_secret_key(options.key), load_public_key(options.auctioneer_key))
