"""Puts the daemon together: store, socket, HTTP and loop. Input is checked before anything runs."""

import gc
import math
import os
import resource
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import structlog

from auctioneer.server.access.exposure import is_loopback, unguarded
from auctioneer.server.access.robot_keys import RobotKeys
from auctioneer.server.access.tokens import Keyring
from auctioneer.server.api.routes.report import ReportWriter
from auctioneer.server.api.server import HttpServer, split_address
from auctioneer.server.daemon.agent_socket import AgentSocket
from auctioneer.server.daemon.clock import SiteClock
from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.daemon.journal import Journal
from auctioneer.server.daemon.loop import Loop
from auctioneer.server.daemon.retention import Retention
from auctioneer.server.daemon.watchdog import Watchdog
from auctioneer.server.notifier.service import Notifier
from auctioneer.server.store.database import SqliteFolder, open_database
from auctioneer.server.store.history import History
from auctioneer.server.store.protocol import StoreError
from auctioneer.server.store.writer import take_lead
from auctioneer.server.supervisor import Supervisor
from common.bell import Bell
from common.errors import InputError
from common.files.site_file import load_site

MAX_SPEED = 10_000
# How soon the auction's thread gets the interpreter back from a busy HTTP thread.
SWITCH_INTERVAL_S = 0.0002
# A socket for each robot and each HTTP client; many systems allow 1,024 unless asked.
OPEN_FILES = 16_384

log = structlog.get_logger()


@dataclass(frozen=True, kw_only=True)
class Options:
    site: Path
    state: str
    bind: str
    http: str
    access: Path | None
    tls_cert: Path | None
    tls_key: Path | None
    allowed_hosts: Sequence[str]
    insecure: bool
    policy: str
    speed: float
    keep_days: float | None
    archive: Path | None


def run_daemon(options: Options, write_report: ReportWriter) -> None:
    if not 1 <= options.speed <= MAX_SPEED:
        raise InputError(f"--speed: {options.speed:g} is not from 1 to {MAX_SPEED:,}")
    _check_retention(options)
    keys, clock = _robot_keys(options), SiteClock(options.speed)
    with ExitStack() as stack:
        database = stack.enter_context(closing(open_database(options.state, create=True)))
        bell = stack.enter_context(closing(Bell()))
        daemon = DaemonHandle(
            partial(load_site, options.site),
            History(database.engine),
            clock,
            bell.ring,
            trading=options.policy == "auction",
        )
        if isinstance(database, SqliteFolder):
            # A second daemon should hear of the first, and not of the ports that it holds.
            database.claim()
        journal = Journal(daemon.metrics, log.bind())
        port = AgentSocket(options.bind, keys, bell, journal.drop, clock.now)
        stack.callback(port.close)
        server = HttpServer(
            daemon,
            options.http,
            write_report,
            access=options.access,
            allowed_hosts=options.allowed_hosts,
            tls_cert=options.tls_cert,
            tls_key=options.tls_key,
        )
        stack.callback(server.stop)
        watchdog = Watchdog(daemon.inbox, database.sever, clock.monotonic, journal.log)
        lead = partial(take_lead, database)
        loop = Loop(lead, daemon, port, journal, watchdog, is_shared=database.is_shared)
        _tune_process()

        def open_doors() -> None:
            server.start()
            stack.enter_context(closing(Notifier(daemon))).start()
            places = {"url": server.url, "bind": port.address, "state": database.label}
            log.info("serving", **places, keys=keys is not None)
            if options.keep_days:
                retention = Retention(daemon, database, options.keep_days, options.archive)
                stack.callback(retention.stopping.set)
                threading.Thread(target=retention.run, name="retention", daemon=True).start()

        try:
            Supervisor(loop, daemon, watchdog, database.sever).run(open_doors)
        except StoreError as error:
            raise InputError(f"{database.label}: the state cannot be opened: {error}") from error
    log.info("stopped")


def _check_retention(options: Options) -> None:
    if options.keep_days is not None and not 0 < options.keep_days < math.inf:
        raise InputError(f"--keep-days: {options.keep_days:g} is not a number of days above 0")
    if options.archive:
        if options.keep_days is None:
            raise InputError("--archive takes what --keep-days prunes; give both")
        options.archive.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not os.access(options.archive, os.W_OK):
            raise InputError(f"--archive: {options.archive} cannot be written")


def _robot_keys(options: Options) -> RobotKeys | None:
    """None where robots need none. Refuses to be open to the network unasked."""
    keys = RobotKeys(options.access) if options.access else None
    keys = keys if keys and keys.in_use() else None
    host, tokens = split_address(options.http)[0], Keyring(options.access).in_use()
    gaps = unguarded(options.bind, host, keys=keys is not None, tokens=tokens)
    if gaps and not options.insecure:
        raise InputError(f"{'; '.join(gaps)}; then give --access. Or give --insecure")
    if gaps:
        log.warning("running with --insecure", risks=gaps)
    if tokens and not (options.tls_cert or is_loopback(host)):
        log.warning("tokens cross the network in the clear; give --tls-cert, or use a proxy")
    return keys


def _tune_process() -> None:
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    # The collector would otherwise pause a round to walk through everything imported.
    gc.freeze()
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(OPEN_FILES, hard)), hard))
