"""The agent's state directory: its memory, and a lock against a second agent."""

import os
from pathlib import Path

import msgspec
from msgspec.structs import replace

from common.disk import LockFile, sync_folder
from common.errors import InputError
from robot_agent.core.memory import MEMORY_VERSION, Attempt, Memory


class Versioned(msgspec.Struct):
    version: int


class Version1(msgspec.Struct):
    """It had one attempt at most, and gave the driver the whole mission."""

    running: Attempt | None = None


class MemoryFile:
    def __init__(self, directory: Path) -> None:
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._path = directory / "memory.json"
        self._lock = LockFile(directory / "agent.lock")
        if not self._lock.try_take():
            raise InputError(
                f"{directory}: another agent is already running on this state; "
                "stop it, or give each agent a --state of its own"
            )

    def close(self) -> None:
        self._lock.close()

    def load(self, robot: str) -> Memory | None:
        try:
            content = self._path.read_bytes()
        except FileNotFoundError:
            return None
        try:
            version = msgspec.json.decode(content, type=Versioned).version
            if version not in (1, MEMORY_VERSION):
                raise InputError(
                    f"{self._path}: is of version {version}, and this agent reads up to version "
                    f"{MEMORY_VERSION}; run the release that wrote it"
                )
            memory = msgspec.json.decode(content, type=Memory)
            if version == 1:
                running = msgspec.json.decode(content, type=Version1).running
                attempts = (replace(running, acting=True, whole=True),) if running else ()
                memory = replace(memory, version=MEMORY_VERSION, attempts=attempts)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise InputError(
                f"{self._path}: is damaged ({error}); delete it to start afresh, and a mission "
                "that was running goes to an operator"
            ) from error
        if memory.robot != robot:
            raise InputError(
                f"{self._path}: belongs to robot {memory.robot!r}, not {robot!r}; "
                "give each agent a --state of its own"
            )
        return memory

    def save(self, memory: Memory) -> None:
        """After a power cut the file holds either the old memory or the new."""
        draft = self._path.with_suffix(".new")
        try:
            with draft.open("wb") as file:
                file.write(msgspec.json.encode(memory))
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)
            sync_folder(self._path.parent)
        except OSError as error:
            raise InputError(
                f"{self._path}: cannot be written ({error.strerror}), and the agent does nothing "
                "that it could forget; mend the disk and start it again"
            ) from error
