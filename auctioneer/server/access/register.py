"""A file of credentials, which commands edit while the daemon reads it."""

import fcntl
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Generic, TypeVar

import msgspec
import structlog

from common.disk import write_whole
from common.errors import InputError, unknown_name
from common.model.units import MAX_NAME_LENGTH

FILE_VERSION = 1
# A file that is being copied over in place is unreadable for a moment.
DAMAGE_GRACE_S = 10.0

log = structlog.get_logger()


class Credential(msgspec.Struct, frozen=True):
    name: str
    created: float
    # What a caller is recognised by: a public key, or the hash of a token.
    proof: str


Entry = TypeVar("Entry", bound=Credential)


class _Contents(msgspec.Struct):
    version: int
    entries: msgspec.Raw = msgspec.Raw(b"null")


class Register(Generic[Entry]):
    def __init__(self, path: Path, kind: type[Entry], noun: str) -> None:
        self.path = path
        self._kind = kind
        self._noun = noun

    def read(self) -> list[Entry]:
        try:
            text = self.path.read_bytes()
        except FileNotFoundError:
            return []
        try:
            contents = msgspec.json.decode(text, type=_Contents)
            if contents.version == FILE_VERSION:
                return msgspec.convert(
                    msgspec.json.decode(contents.entries),
                    list[self._kind],  # type: ignore[name-defined]
                )
        except (msgspec.DecodeError, UnicodeError) as error:
            remedy = f"restore it, or delete it and add each {self._noun} again"
            raise InputError(f"{self.path} is damaged ({error}); {remedy}") from None
        raise InputError(
            f"{self.path} has version {contents.version}; upgrade mission-auction to read it"
        )

    def add(self, entry: Entry) -> None:
        name, noun = entry.name, self._noun
        if not (name.strip() and name.isprintable() and len(name) <= MAX_NAME_LENGTH):
            raise InputError(f"a {noun}'s name has 1 to {MAX_NAME_LENGTH} printable characters")
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with self._editing() as entries:
            for other in entries:
                if other.name == name:
                    raise InputError(f"{name!r} has a {noun} already; revoke that one first")
                if other.proof == entry.proof:
                    raise InputError(f"that {noun} belongs to {other.name!r}; each needs its own")
            entries.append(entry)

    def revoke(self, name: str) -> None:
        with self._editing() as entries:
            names = [entry.name for entry in entries]
            if name not in names:
                raise InputError(f"{self.path}: {unknown_name(self._noun, name, names)}")
            del entries[names.index(name)]

    @contextmanager
    def _editing(self) -> Iterator[list[Entry]]:
        """Under a lock, so that an addition cannot undo a revocation made at the same moment."""
        folder = os.open(self.path.parent, os.O_RDONLY)
        try:
            fcntl.flock(folder, fcntl.LOCK_EX)
            entries = self.read()
            yield entries
            contents = msgspec.json.encode({"version": FILE_VERSION, "entries": entries})
            write_whole(self.path, msgspec.json.format(contents))
        finally:
            os.close(folder)


class Watched(Generic[Entry]):
    """The credentials in force, by proof. It looks at the file on each use."""

    def __init__(
        self, register: Register[Entry], monotonic: Callable[[], float] = time.monotonic
    ) -> None:
        self._register = register
        self._monotonic = monotonic
        self._stamp = self._file_stamp()
        self._ever_seen = self._stamp is not None
        self._entries = self._read()
        self._damaged_at: float | None = None

    def in_use(self) -> bool:
        """Stays true if the file is removed: losing it must not let everybody in."""
        self.current()
        return self._ever_seen

    @property
    def is_sound(self) -> bool:
        """Whether the entries are what a whole file said, when it was last looked at."""
        return self._stamp is not None and self._damaged_at is None

    def current(self) -> dict[str, Entry]:
        """The same object, for as long as the file is unchanged."""
        if (stamp := self._file_stamp()) != self._stamp or self._damaged_at is not None:
            self._stamp, self._ever_seen = stamp, True
            try:
                self._entries, self._damaged_at = self._read(), None
            except (InputError, OSError) as error:
                self._bear_with(error)
        return self._entries

    def _bear_with(self, damage: Exception) -> None:
        if self._damaged_at is None:
            self._damaged_at = self._monotonic()
        if self._entries and self._monotonic() - self._damaged_at >= DAMAGE_GRACE_S:
            self._entries = {}
            log.error("all are refused until the file is mended", problem=str(damage))

    def _read(self) -> dict[str, Entry]:
        return {entry.proof: entry for entry in self._register.read()}

    def _file_stamp(self) -> tuple[int, ...] | None:
        try:
            found = self._register.path.stat()
        except FileNotFoundError:
            return None
        except OSError:
            return ()
        return found.st_ino, found.st_ctime_ns, found.st_size
