"""From the command line's options to a running loop. All input is checked before any socket."""

import gc
import secrets
from collections.abc import Callable
from contextlib import ExitStack, closing

from common.errors import InputError
from common.model.robot import Robot
from common.wire.keys import load_public_key, load_secret_key
from robot_agent.core.agent import AgentCore
from robot_agent.drivers.context import DriverEvent
from robot_agent.drivers.interface import Context, Driver
from robot_agent.drivers.loading import find_driver
from robot_agent.process.connection import Connection, Keys
from robot_agent.process.driver_thread import DriverThread
from robot_agent.process.journal import Journal
from robot_agent.process.loop import Loop
from robot_agent.process.mailbox import Mailbox
from robot_agent.process.memory_file import MemoryFile
from robot_agent.process.options import Options
from robot_agent.process.signals import StopSignals


def run_agent(options: Options, signals: StopSignals) -> None:
    robot = options.robot
    spec, curve_keys, mailbox, journal = (
        read_spec(options),
        read_keys(options),
        Mailbox(),
        Journal(robot),
    )
    with ExitStack() as stack:
        # Locked first: a second agent on this state must not so much as load its driver.
        file = stack.enter_context(closing(MemoryFile(options.state))) if options.state else None
        memory = file.load(robot) if file else None
        context = make_context(options, mailbox.post)
        driver = DriverThread(make_driver(options, context), context, mailbox.post)
        stack.callback(driver.close)
        connection = Connection(options.addresses, curve_keys, journal.log)
        stack.callback(connection.close)
        core = AgentCore(
            robot,
            secrets.token_hex(6),
            spec=spec,
            memory=memory,
            handling="whole missions" if driver.whole_missions else "shared loads",
            notice_s=driver.notice_s,
        )
        journal.log.info("agent started", driver=options.driver)
        # The collector would otherwise pause a bid to walk through everything imported.
        gc.freeze()
        Loop(core, connection, driver, mailbox, file, journal).run(signals)
    if core.refusal:
        raise InputError(f"the auctioneer refuses {robot!r}: {core.refusal}")
    journal.log.info("agent stopped")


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
