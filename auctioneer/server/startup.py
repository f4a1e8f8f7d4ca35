"""Puts the daemon together: store, socket, HTTP and loop. Input is checked before anything runs."""

import gc
import resource
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path

import structlog

from auctioneer.server.access.exposure import is_loopback, unguarded
from auctioneer.server.access.robot_keys import RobotKeys
from auctioneer.server.access.tokens import Keyring
from auctioneer.server.api.server import HttpServer, split_address
from auctioneer.server.daemon.agent_socket import AgentSocket
from auctioneer.server.daemon.clock import SiteClock
from auctioneer.server.daemon.handle import DaemonHandle
from auctioneer.server.daemon.journal import Journal
from auctioneer.server.daemon.loop import Loop
from auctioneer.server.store.database import open_database
from auctioneer.server.store.history import History
from auctioneer.server.store.protocol import StoreError
from auctioneer.server.store.writer import take_lead
from common.errors import InputError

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


def run_daemon(options: Options) -> None:
    if not 1 <= options.speed <= MAX_SPEED:
        raise InputError(f"--speed: {options.speed:g} is not from 1 to {MAX_SPEED:,}")
    keys, clock = _robot_keys(options), SiteClock(options.speed)
    with ExitStack() as stack:
        database = stack.enter_context(closing(open_database(options.state, create=True)))
        daemon = DaemonHandle(
            options.site, History(database.engine), clock, trading=options.policy == "auction"
        )
        stack.callback(daemon.inbox.close)
        try:
            store = take_lead(database, daemon.site.timezone)
        except StoreError as error:
            raise InputError(f"{database.label}: the state cannot be opened: {error}") from error
        if store:
            stack.callback(store.close)
        journal = Journal(daemon.metrics)
        agent_socket = AgentSocket(options.bind, keys, journal.drop, clock.now)
        stack.callback(agent_socket.close)
        server = HttpServer(
            daemon,
            options.http,
            access=options.access,
            allowed_hosts=options.allowed_hosts,
            tls_cert=options.tls_cert,
            tls_key=options.tls_key,
        )
        stack.callback(server.stop)
        loop = Loop(database, daemon, agent_socket, journal, clock)
        _obey_signals(loop, daemon)
        _tune_process()

        def open_doors() -> None:
            server.start()
            log.info("serving", url=server.url, bind=agent_socket.address, keys=keys is not None)

        loop.run(store, open_doors)
    log.info("stopped")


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


def _obey_signals(loop: Loop, daemon: DaemonHandle) -> None:
    def reload() -> None:
        try:
            daemon.reload("SIGHUP").result()
        except InputError as error:
            log.error("the site file is refused", reason=str(error))

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.stop())
    signal.signal(signal.SIGHUP, lambda *_: threading.Thread(target=reload, daemon=True).start())


def _tune_process() -> None:
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    # The collector would otherwise pause a round to walk through everything imported.
    gc.freeze()
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(OPEN_FILES, hard)), hard))
