"""Who is calling, and whether they may."""

import ipaddress
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import urlsplit

from auctioneer.core.records import MissionRecord
from auctioneer.server.access.tokens import ROLES, Keyring, Role
from auctioneer.server.api.errors import Refused


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role
    place: str | None = None

    def require(self, role: Role) -> None:
        if ROLES.index(self.role) < ROLES.index(role):
            raise Refused(
                403, f"this needs the role {role}; {self.name!r} has the role {self.role}"
            )

    def sees(self, *places: str) -> bool:
        return self.place is None or self.place in places

    def require_place(self, *places: str) -> None:
        """With no places given, the call concerns the whole site."""
        if not self.sees(*places):
            raise Refused(
                403,
                f"{self.name!r} is tied to {self.place!r}, and this does not concern that place",
            )

    def owns(self, record: MissionRecord) -> bool:
        """An operator answers for every mission."""
        is_author = self.role == "requester" and record.requested_by == self.name
        return is_author or self.role == "operator"

    def may_confirm(self, record: MissionRecord, place: str) -> bool:
        return self.owns(record) or (self.role == "requester" and self.place == place)


ANONYMOUS = Caller("anonymous", "operator")


class Access:
    def __init__(self, keyring: Keyring, own_name: str, allowed_hosts: Sequence[str]) -> None:
        self._keyring = keyring
        self._own_names = {"localhost", own_name}
        self._allowed_hosts = {host_name(host) or host for host in allowed_hosts}

    def check_source(self, host: str, origin: str | None) -> None:
        """Keep out web pages, which a browser lets send requests to any address."""
        if not self._is_ours(host_name(host)) and not self._keyring.in_use():
            # A page can point its own name at our address. It would have no token, though.
            raise Refused(403, f"unknown Host {host!r}; if it is right, serve with --allow-host")
        if origin is None:
            return
        address = origin.partition("://")[2]
        if address.lower() != host.lower() and host_name(address) not in self._allowed_hosts:
            raise Refused(403, f"pages from {origin!r} may not use this API")

    def _is_ours(self, name: str) -> bool:
        return name in self._own_names or name in self._allowed_hosts or _is_ip_address(name)

    def identify(self, authorization: str | None) -> Caller:
        if not self._keyring.in_use():
            return ANONYMOUS
        scheme, _, secret = (authorization or "").partition(" ")
        if scheme.lower() != "bearer":
            raise Refused(401, "a token is needed, in the header 'Authorization: Bearer TOKEN'")
        if token := self._keyring.holder(secret.strip()):
            return Caller(token.name, token.role, token.place)
        raise Refused(401, "the token is unknown or has been revoked")


def host_name(address: str) -> str:
    """Less its port; empty if it is malformed."""
    try:
        return "" if "@" in address else urlsplit(f"//{address}").hostname or ""
    except ValueError:
        return ""


@lru_cache(maxsize=64)
def _is_ip_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
