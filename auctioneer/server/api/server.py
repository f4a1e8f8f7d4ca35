"""Serves the API on a thread of its own, so that no client can hold up the auction."""

import asyncio
import socket
import ssl
import threading
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlsplit

import uvicorn

from auctioneer.server.access.tokens import Keyring
from auctioneer.server.api.access import Access
from auctioneer.server.api.app import create_app
from auctioneer.server.api.connections import KEEP_ALIVE_S, MAX_CONNECTIONS, Connection, probe_peers
from auctioneer.server.api.routes.report import ReportWriter
from auctioneer.server.daemon.handle import DaemonHandle
from common.errors import InputError

BACKLOG = 1024
STOP_PATIENCE_S = 2


class HttpServer:
    """Takes its address at once, so that a bad one is refused before anything has started."""

    def __init__(
        self,
        daemon: DaemonHandle,
        address: str,
        write_report: ReportWriter,
        *,
        access: Path | None = None,
        allowed_hosts: Sequence[str] = (),
        tls_cert: Path | None = None,
        tls_key: Path | None = None,
    ) -> None:
        host, port = split_address(address)
        _check_certificate(tls_cert, tls_key)
        self._stopping = threading.Event()
        callers = Access(Keyring(access), host, allowed_hosts)
        app = create_app(daemon, callers, self._stopping, write_report)
        self._server = _Server(
            uvicorn.Config(
                app,
                lifespan="off",
                http=Connection,
                ws="none",
                log_config=None,
                access_log=False,
                server_header=False,
                proxy_headers=False,
                backlog=BACKLOG,
                limit_concurrency=MAX_CONNECTIONS,
                timeout_keep_alive=KEEP_ALIVE_S,
                timeout_graceful_shutdown=STOP_PATIENCE_S,
                ssl_certfile=tls_cert,
                ssl_keyfile=tls_key,
            )
        )
        self._socket = _listen(host, port)
        self._thread = threading.Thread(target=self._serve, name="http", daemon=True)
        place = f"[{host}]" if ":" in host else host
        self.url = f"{'https' if tls_cert else 'http'}://{place}:{self._socket.getsockname()[1]}"

    def start(self) -> None:
        self._thread.start()
        self._server.settled.wait()
        if not self._server.started:
            raise RuntimeError("the HTTP server did not start")

    def stop(self) -> None:
        self._stopping.set()
        self._server.should_exit = True
        if self._thread.is_alive():
            self._thread.join(STOP_PATIENCE_S + 1)
        self._socket.close()

    def _serve(self) -> None:
        try:
            asyncio.run(self._server.serve([self._socket]))
        finally:
            self._server.settled.set()


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config) -> None:
        super().__init__(config)
        self.settled = threading.Event()

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self.settled.set()


def split_address(address: str) -> tuple[str, int]:
    try:
        parts = urlsplit(f"//{address.removeprefix('http://').removeprefix('https://')}")
        if parts.hostname and parts.port is not None and parts.path in ("", "/"):
            return parts.hostname, parts.port
    except ValueError:
        pass
    raise InputError(f"--http: {address!r} is not a host and a port, such as 127.0.0.1:8570")


def _listen(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, place = min(found, key=lambda each: each[0] != socket.AF_INET)
        listener = socket.create_server(place, family=family, backlog=BACKLOG)
    except (OSError, TypeError, UnicodeError) as error:
        raise InputError(f"--http: cannot listen on {host}:{port} ({error}); use another") from None
    # Connections inherit this. Without it a body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    probe_peers(listener)
    return listener


def _check_certificate(certificate: Path | None, key: Path | None) -> None:
    if certificate is None:
        if key is not None:
            raise InputError("--tls-key needs --tls-cert too")
        return
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except OSError as error:
        raise InputError(
            f"{certificate} and {key or 'the key within it'} cannot be used for TLS ({error}); "
            "give a certificate and its own key, in PEM form and with no passphrase"
        ) from None
