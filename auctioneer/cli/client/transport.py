"""Sends each request to whichever of several daemons leads."""

import ipaddress
import ssl
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import httpx

from common.errors import InputError

ANSWER_TIMEOUT = httpx.Timeout(30.0, connect=3.0)
# A frozen daemon accepts connections and never answers, so the search must not wait on it.
PROBE_TIMEOUT_S = 1.0
RETRY_PAUSE_S = 0.25
# Long enough for a standby to take over.
FAILOVER_PATIENCE_S = 10.0
# Long enough for a lone daemon to start.
START_PATIENCE_S = 3.0
NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout)


class Rejected(InputError):
    """The daemon understood the request and said no."""

    def __init__(self, status: int, detail: str) -> None:
        super().__init__(detail)
        self.status = status


class Unreachable(Exception):
    """No daemon took the request, or it is not known whether one did."""


class Transport:
    def __init__(
        self, urls: Sequence[str], token: str | None = None, ca: Path | None = None
    ) -> None:
        if token and not (token.isascii() and token.isprintable()):
            raise InputError("the token holds characters that no token has; copy it again")
        self._daemons = [_open(_parse(url), token, ca) for url in urls]
        self._leader: httpx.Client | None = None
        # How long to go on trying when no daemon takes a request.
        self.patience_s = FAILOVER_PATIENCE_S if len(urls) > 1 else START_PATIENCE_S

    def close(self) -> None:
        for daemon in self._daemons:
            daemon.close()

    def call(self, method: str, path: str, *, repeatable: bool = True, **content: Any) -> Any:
        """A request that is not `repeatable` is sent again only if it surely had no effect."""
        give_up_at = time.monotonic() + self.patience_s
        while True:
            problems: list[str] = []
            daemon = self._leader = self._leader or self._find_leader(problems)
            if daemon:
                try:
                    response = daemon.request(method, path, **content)
                    if response.status_code not in (502, 503, 504):
                        return _answer(response)
                    problems.append(f"{daemon.base_url}: {_detail(response)}")
                except httpx.RequestError as error:
                    problems.append(_describe(daemon, error))
                    if not repeatable and not isinstance(error, NEVER_SENT):
                        doubt = "it may have taken effect, so look before you repeat it"
                        raise Unreachable(f"{problems[-1]}; {doubt}") from error
            self._leader = None
            if time.monotonic() >= give_up_at:
                raise Unreachable("; ".join(problems))
            time.sleep(RETRY_PAUSE_S)

    def _find_leader(self, problems: list[str]) -> httpx.Client | None:
        if len(self._daemons) == 1:
            return self._daemons[0]
        for daemon in self._daemons:
            try:
                if _answer(daemon.get("/healthz", timeout=PROBE_TIMEOUT_S)).get("role") == "leader":
                    return daemon
                problems.append(f"{daemon.base_url} is a standby")
            except httpx.RequestError as error:
                problems.append(_describe(daemon, error))
            except (Rejected, Unreachable) as error:
                problems.append(f"{daemon.base_url}: {error}")
        return None


def _parse(address: str) -> httpx.URL:
    try:
        url = httpx.URL(address if "://" in address else f"http://{address}")
        if url.scheme in ("http", "https") and url.host and (url.port or 0) < 2**16:
            return url
    except httpx.InvalidURL:
        pass
    raise InputError(f"--url: {address!r} is not an HTTP address such as http://127.0.0.1:8570")


def _open(url: httpx.URL, token: str | None, ca: Path | None) -> httpx.Client:
    # Loading the system's authorities takes longer than a request, so plain HTTP trusts none.
    trust = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        if url.scheme == "https":
            trust = ssl.create_default_context(cafile=ca)
    except ssl.SSLError as error:
        raise InputError(f"{ca}: holds no certificate in PEM form ({error.reason})") from None
    return httpx.Client(
        base_url=url,
        headers={"Authorization": f"Bearer {token}"} if token else {},
        verify=trust,
        timeout=ANSWER_TIMEOUT,
        trust_env=not _is_this_machine(url.host),
    )


def _is_this_machine(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return address.is_loopback or address.is_unspecified


def _answer(response: httpx.Response) -> dict[str, Any]:
    if response.status_code == 401:
        raise Rejected(401, f"{_detail(response)}; set AUCTIONEER_TOKEN, or give --token-file")
    if response.is_client_error:
        raise Rejected(response.status_code, _detail(response))
    if response.is_success and (body := _json_object(response)) is not None:
        return body
    raise Unreachable(f"{response.url} answered {response.status_code}, not as an auctioneer does")


def _detail(response: httpx.Response) -> str:
    detail = (_json_object(response) or {}).get("detail")
    return str(detail or f"{response.url} answered {response.status_code} {response.reason_phrase}")


def _json_object(response: httpx.Response) -> dict[str, Any] | None:
    try:
        body = response.json()
    except ValueError:
        return None
    return body if isinstance(body, dict) else None


def _describe(daemon: httpx.Client, error: httpx.RequestError) -> str:
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        hint = "name the authority that signed it with --ca"
    elif isinstance(error, NEVER_SENT):
        hint = "is `auctioneer serve` running there? --url names another address"
    else:
        hint = "check the address, and whether it needs https"
    return f"no answer from {daemon.base_url} ({str(error) or type(error).__name__}): {hint}"
