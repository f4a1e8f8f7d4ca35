"""Bearer tokens. Only their hashes are stored."""

import hashlib
import secrets
import time
from pathlib import Path
from typing import Literal, get_args

from auctioneer.server.access.register import Credential, Register, Watched

# Each role may do all that those before it may.
Role = Literal["viewer", "requester", "operator"]
ROLES: tuple[Role, ...] = get_args(Role)


class Token(Credential, frozen=True):
    role: Role


class TokenFile(Register[Token]):
    def __init__(self, access: Path) -> None:
        super().__init__(access / "tokens.json", Token, "token")

    def create(self, name: str, role: Role) -> str:
        """The secret, which cannot be had again."""
        secret = f"mat_{secrets.token_urlsafe(32)}"
        self.add(Token(name, time.time(), _digest(secret), role))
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
