"""Requests to the robot."""

import hashlib
import ssl
from pathlib import Path
from typing import Any

import httpx

from common.errors import InputError
from robot_agent.drivers.fields import Fields, Unusable, parse
from robot_agent.drivers.interface import Failed
from robot_agent.drivers.mir.settings import Settings
from robot_agent.drivers.passwords import read_password

ROOT = "/api/v2.0.0"


class Unanswered(Failed):
    """It may pass. Unless `unsent`, the robot may have done what was asked."""

    def __init__(self, reason: str, *, unsent: bool = False) -> None:
        super().__init__(reason)
        self.unsent = unsent


class Missing(Failed):
    """The robot has no such thing."""


class Api:
    def __init__(self, settings: Settings, directory: Path) -> None:
        self._url = _address(settings.url)
        password = read_password(directory / settings.password_file, "password_file")
        try:
            tls = ssl.create_default_context(
                cafile=settings.ca_file and directory / settings.ca_file
            )
        except OSError as error:
            raise InputError(f"ca_file = {settings.ca_file!r}: {error}") from error
        self._client = httpx.Client(
            base_url=self._url + ROOT,
            auth=(settings.username, hashlib.sha256(password.encode()).hexdigest()),
            headers={"Accept-Language": "en_US"},
            timeout=settings.timeouts.answer_s,
            verify=tls,
            trust_env=False,
        )

    def one(self, path: str) -> Fields:
        return Fields(self.ask("GET", path), path=path)

    def many(self, path: str) -> list[Fields]:
        return Fields({path: self.ask("GET", path)}).parts(path)

    def ask(self, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
        try:
            reply = self._client.request(method, path, json=body)
        except httpx.HTTPError as error:
            unsent = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
            why = str(error) or type(error).__name__
            raise Unanswered(
                f"cannot reach the robot at {self._url}: {why}", unsent=unsent
            ) from None
        code = reply.status_code
        if code in (401, 403):
            raise Unanswered(f"the robot refuses the username or password ({code})", unsent=True)
        if code >= 500 or code == 429:
            raise Unanswered(f"the robot cannot answer just now ({code})")
        if not reply.is_success:
            kind = Missing if code in (404, 410) else Failed
            raise kind(f"the robot refuses {method} {path}: {_complaint(reply.content) or code}")
        return parse(reply.content) if reply.content else None


def _complaint(payload: bytes) -> str:
    try:
        return Fields(parse(payload)).words("error_human")
    except Unusable:
        return ""


def _address(url: str) -> str:
    if "@" in url:
        raise InputError("url: give credentials as username and password_file")
    try:
        parts = httpx.URL(url)
    except httpx.InvalidURL:
        parts = httpx.URL()
    if parts.scheme not in ("http", "https") or not parts.host:
        raise InputError(f"url = {url!r}: write it as http://HOST or https://HOST")
    return url.rstrip("/").removesuffix(ROOT)
