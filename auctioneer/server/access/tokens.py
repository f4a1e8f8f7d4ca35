"""Bearer tokens. Only their hashes are stored."""

import hashlib
import secrets
import time
from pathlib import Path
from typing import Literal, get_args

from auctioneer.server.access.register import Credential, Register, Watched
from common.errors import InputError

# Each role may do all that those before it may.
Role = Literal["viewer", "requester", "operator"]
ROLES: tuple[Role, ...] = get_args(Role)


class Token(Credential, frozen=True, omit_defaults=True):
    role: Role
    # Its holder sees, asks for and confirms only what comes to this place or leaves it.
    place: str | None = None


class TokenFile(Register[Token]):
    def __init__(self, access: Path) -> None:
        super().__init__(access / "tokens.json", Token, "token")

    def create(self, name: str, role: Role, place: str | None = None) -> str:
        """The secret, which cannot be had again."""
        if place is not None and role == "operator":
            raise InputError("an operator's token holds for the whole site; tie a requester's")
        if place is not None and not (place.strip() and place.isprintable()):
            raise InputError("a token's place must be the name of one in the site file")
        secret = f"mat_{secrets.token_urlsafe(32)}"
        self.add(Token(name, time.time(), _digest(secret), role, place))
        return secret


class Keyring:
    def __init__(self, access: Path | None) -> None:
        self._tokens = Watched(TokenFile(access)) if access else None

    def in_use(self) -> bool:
        return self._tokens is not None and self._tokens.in_use()

    def holder(self, secret: str) -> Token | None:
        return self._tokens.current().get(_digest(secret)) if self._tokens else None


def _digest(secret: str) -> str:
    """A secret is 256 random bits, so a fast hash with no salt is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()
