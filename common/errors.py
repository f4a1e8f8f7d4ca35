"""Errors that are the user's to mend, as opposed to our own faults."""

import difflib
from collections.abc import Iterable


class InputError(Exception):
    """Bad input. Commands print the message and exit with 2."""


class FieldError(InputError):
    """A bad value in one field of a request or a row."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}"


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is no known `kind`, with the nearest name that is."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    problem = f"unknown {kind} {name!r}"
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.5)
    if nearest:
        return f"{problem}; did you mean {by_folded[nearest[0]]!r}?"
    if not by_folded:
        return f"{problem}; none is defined"
    names = sorted(by_folded.values())
    return f"{problem}; use one of {', '.join(names[:12])}{', ...' if len(names) > 12 else ''}"
