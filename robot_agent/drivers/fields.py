"""Reading a robot's JSON with tolerance, and naming the field at fault where that is no use."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

MAX_MESSAGE_BYTES = 8_000_000
MAX_TEXT = 300
MAX_NUMBER = 1e19
FLAGS = {"true": True, "1": True, "false": False, "0": False}


class Unusable(ValueError):
    """Its text names no value, so that it stays the same from one message to the next."""


def parse(payload: bytes) -> Any:
    if len(payload) > MAX_MESSAGE_BYTES:
        raise Unusable(f"it is over {MAX_MESSAGE_BYTES} bytes")
    try:
        return json.loads(payload.decode("utf-8-sig", "replace").rstrip("\0"), strict=False)
    except (ValueError, RecursionError):
        raise Unusable("it is not JSON") from None


def without_numbers(text: str) -> str:
    """What stays the same of an error whose text counts seconds or volts."""
    return re.sub(r"[-0-9.,]+", "", text)


class Fields:
    """One JSON object. A null is a missing field, and a number may come in quotes."""

    def __init__(self, raw: Any, also_called: Mapping[str, str] = {}, path: str = "") -> None:
        if not isinstance(raw, dict):
            raise Unusable(f"{path or 'it'} must be an object")
        self._raw, self._also_called, self._path = raw, also_called, path

    def __contains__(self, key: str) -> bool:
        return self._find(key)[0] is not None

    def _find(self, key: str) -> tuple[Any, str]:
        if self._raw.get(other := self._also_called.get(key, key)) is not None:
            key = other
        return self._raw.get(key), f"{self._path}.{key}".lstrip(".")

    def text(self, key: str, default: str | None = "") -> str:
        """With no default, the field is required."""
        value, path = self._find(key)
        if value is None and default is None:
            raise Unusable(f"{path} is missing")
        if isinstance(value, dict | list):
            raise Unusable(f"{path} must be text")
        # JSON can hold half of a surrogate pair, which nothing else can be told.
        return (default or "") if value is None else str(value).encode(errors="replace").decode()

    def words(self, key: str) -> str:
        """For people to read: whatever the field holds, on one line of bounded length."""
        value = self._find(key)[0]
        text = "" if value is None else str(value)[: 4 * MAX_TEXT]
        return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:MAX_TEXT]

    def number(self, key: str) -> float | None:
        value, path = self._find(key)
        if value is None:
            return None
        with suppress(TypeError, ValueError, OverflowError):
            if abs(number := float(value)) < MAX_NUMBER:
                return number
        raise Unusable(f"{path} must be a number")

    def whole_number(self, key: str) -> int:
        """The field is required."""
        if (number := self.number(key)) is None:
            raise Unusable(f"{self._find(key)[1]} is missing")
        return int(number)

    def any_number(self, key: str) -> float | None:
        """For a field that is not worth a complaint."""
        with suppress(Unusable):
            return self.number(key)
        return None

    def flag(self, key: str, default: bool = False) -> bool:
        value, path = self._find(key)
        if (flag := default if value is None else FLAGS.get(str(value).lower())) is None:
            raise Unusable(f"{path} must be true or false")
        return flag

    def part(self, key: str) -> "Fields":
        value, path = self._find(key)
        return Fields({} if value is None else value, self._also_called, path)

    def items(self, key: str) -> list[Any]:
        """Some encoders write a list of one as its item, and an empty one as `{}`."""
        value, path = self._find(key)
        if isinstance(value, dict):
            return [value] if value else []
        if not isinstance(value, list | None):
            raise Unusable(f"{path} must be a list")
        return [item for item in value or () if item is not None]

    def parts(self, key: str) -> list["Fields"]:
        path = f"{self._find(key)[1]}[]"
        return [Fields(item, self._also_called, path) for item in self.items(key)]
