"""Bearer tokens. Only their hashes are stored."""

import fcntl
import hashlib
import os
import secrets
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, get_args

import msgspec
import structlog

from common.errors import InputError, unknown_name
from common.model.units import MAX_NAME_LENGTH

# Each role may do all that those before it may.
Role = Literal["viewer", "requester", "operator"]
ROLES: tuple[Role, ...] = get_args(Role)
FILE_VERSION = 1

log = structlog.get_logger()


class Token(msgspec.Struct, frozen=True):
    name: str
    role: Role
    created: float
    sha256: str


class _Versioned(msgspec.Struct):
    version: int


class _Contents(_Versioned):
    tokens: list[Token]


class TokenFile:
    def __init__(self, access: Path) -> None:
        self.path = access / "tokens.json"

    def read(self) -> list[Token]:
        try:
            text = self.path.read_bytes()
        except FileNotFoundError:
            return []
        try:
            version = msgspec.json.decode(text, type=_Versioned).version
            if version == FILE_VERSION:
                return msgspec.json.decode(text, type=_Contents).tokens
        except (msgspec.DecodeError, UnicodeError) as error:
            remedy = "restore it, or delete it and create the tokens again"
            raise InputError(f"{self.path} is damaged ({error}); {remedy}") from None
        raise InputError(f"{self.path} has version {version}; upgrade mission-auction to read it")

    def create(self, name: str, role: Role) -> str:
        """The secret, which cannot be had again."""
        if not (name.strip() and name.isprintable() and len(name) <= MAX_NAME_LENGTH):
            raise InputError(f"a token's name has 1 to {MAX_NAME_LENGTH} printable characters")
        secret = f"mat_{secrets.token_urlsafe(32)}"
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with self._editing() as tokens:
            if any(token.name == name for token in tokens):
                raise InputError(f"{name!r} has a token already; revoke it, or use another name")
            tokens.append(Token(name, role, time.time(), _digest(secret)))
        return secret

    def revoke(self, name: str) -> None:
        with self._editing() as tokens:
            names = [token.name for token in tokens]
            if name not in names:
                raise InputError(f"{self.path}: {unknown_name('token', name, names)}")
            del tokens[names.index(name)]

    @contextmanager
    def _editing(self) -> Iterator[list[Token]]:
        """Under a lock, so that a creation cannot undo a revocation made at the same moment."""
        folder = os.open(self.path.parent, os.O_RDONLY)
        try:
            fcntl.flock(folder, fcntl.LOCK_EX)
            tokens = self.read()
            yield tokens
            self._write(tokens, owner=os.fstat(folder))
            os.fsync(folder)
        finally:
            os.close(folder)

    def _write(self, tokens: list[Token], owner: os.stat_result) -> None:
        descriptor, draft = tempfile.mkstemp(dir=self.path.parent, prefix=".tokens-")  # Mode 0600.
        try:
            with os.fdopen(descriptor, "wb") as file:
                if os.geteuid() == 0:
                    # The daemon's own user must be able to read what an administrator writes.
                    os.fchown(descriptor, owner.st_uid, owner.st_gid)
                file.write(
                    msgspec.json.format(msgspec.json.encode(_Contents(FILE_VERSION, tokens)))
                )
                file.flush()
                os.fsync(descriptor)
            Path(draft).replace(self.path)
        finally:
            Path(draft).unlink(missing_ok=True)


class Keyring:
    """The tokens in force. It looks at the file on each use, so a change takes effect at once."""

    def __init__(self, access: Path | None) -> None:
        self._file = TokenFile(access) if access else None
        self._stamp = self._file_stamp()
        self._ever_seen = self._stamp is not None
        self._tokens = self._read()

    def __len__(self) -> int:
        return len(self._tokens)

    def in_use(self) -> bool:
        """Stays true if the file is removed: losing it must not let everybody in."""
        self._refresh()
        return self._ever_seen

    def holder(self, secret: str) -> Token | None:
        self._refresh()
        return self._tokens.get(_digest(secret))

    def _refresh(self) -> None:
        if (stamp := self._file_stamp()) == self._stamp:
            return
        self._stamp, self._ever_seen, self._tokens = stamp, True, {}
        try:
            self._tokens = self._read()
        except (InputError, OSError) as error:
            log.error("every token is refused until the file is mended", problem=str(error))

    def _read(self) -> dict[str, Token]:
        return {token.sha256: token for token in self._file.read()} if self._file else {}

    def _file_stamp(self) -> tuple[int, ...] | None:
        try:
            found = self._file.path.stat() if self._file else None
        except FileNotFoundError:
            return None
        except OSError:
            return ()
        return (found.st_ino, found.st_ctime_ns, found.st_size) if found else None


def _digest(secret: str) -> str:
    """A secret is 256 random bits, so a fast hash with no salt is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()
