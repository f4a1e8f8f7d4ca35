"""From the command line's options to a running loop. All input is checked before any socket."""

import gc
import secrets
from contextlib import ExitStack, closing

from common.errors import InputError
from robot_agent.core.agent import AgentCore
from robot_agent.process.connection import Connection
from robot_agent.process.driver_thread import DriverThread
from robot_agent.process.from_options import make_context, make_driver, read_keys, read_spec
from robot_agent.process.journal import Journal
from robot_agent.process.loop import Loop
from robot_agent.process.mailbox import Mailbox
from robot_agent.process.memory_file import MemoryFile
from robot_agent.process.options import Options
from robot_agent.process.signals import StopSignals


def run_agent(options: Options, signals: StopSignals) -> None:
    robot = options.robot
    spec, curve_keys = read_spec(options), read_keys(options)
    mailbox, journal = Mailbox(), Journal(robot)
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
