"""Finding a name however it was cased, spaced or accented on the way."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from common.errors import InputError, unknown_name
from common.model.units import MAX_NAME_LENGTH

INVISIBLE = re.compile("[\x00\u00ad\u200b\u200e\u200f\u2060]")
# Each suggestion compares with every known name, so a wholly wrong file gets only so many.
MAX_COMPARISONS = 200_000


@lru_cache(maxsize=10_000)
def fold(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", INVISIBLE.sub("", text)).casefold().split())


def fold_header(text: str) -> str:
    """`Earliest start`, `earliest_start` and `earliestStart` are one header."""
    return re.sub(r"[\s_\-.:()\[\]]+", "", fold(text)) or text


def quoted(text: str) -> str:
    """Safe to print: control characters escaped, and cut to a readable length."""
    return repr(text if len(text) <= 80 else f"{text[:77]}...")


class Names:
    def __init__(self, kind: str, known: Iterable[str]) -> None:
        self._kind = kind
        self._known = dict.fromkeys(known)
        self._by_fold: dict[str, list[str]] = {}
        for name in self._known:
            self._by_fold.setdefault(fold(name), []).append(name)
        self._refusals: dict[str, str] = {}

    def get(self, text: str) -> str | None:
        if text in self._known:
            return str(text)
        matches = self._by_fold.get(fold(text), [])
        return matches[0] if len(matches) == 1 else None

    def find(self, text: str) -> str:
        if (name := self.get(text)) is not None:
            return name
        if text not in self._refusals:
            self._refusals[text] = self._refusal(text[:MAX_NAME_LENGTH])
        raise InputError(self._refusals[text])

    def _refusal(self, text: str) -> str:
        if matches := self._by_fold.get(fold(text)):
            return f"{text!r} could be {' or '.join(map(repr, matches))}; write it exactly"
        if len(self._refusals) * len(self._known) > MAX_COMPARISONS:
            return f"unknown {self._kind} {text!r}"
        return unknown_name(self._kind, text, self._known)
