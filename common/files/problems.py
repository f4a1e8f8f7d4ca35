"""Gathering all that is wrong with a file, so that one run shows it all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from common.errors import InputError

MAX_SHOWN = 1000


class Problems:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._found: list[str] = []

    def add(self, where: str, problem: str) -> None:
        self._found.append(f"{where}: {problem}" if where else problem)

    @contextmanager
    def at(self, where: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(where, str(error))

    def raise_any(self) -> None:
        if len(self._found) == 1:
            raise InputError(f"{self._path}: {self._found[0]}")
        if self._found:
            raise InputError(f"{self._path}: {len(self._found):,} problems{listing(self._found)}")


def listing(lines: list[str]) -> str:
    shown = lines[:MAX_SHOWN]
    if len(lines) > MAX_SHOWN:
        shown.append(f"... and {len(lines) - MAX_SHOWN:,} more")
    return "".join(f"\n  {line}" for line in shown)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
