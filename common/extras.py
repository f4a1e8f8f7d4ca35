"""Optional dependencies."""

from collections.abc import Iterator
from contextlib import contextmanager

from common.errors import InputError


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import within the block into the command that mends it."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise InputError(
            f"{purpose} needs the {extra!r} extra ({error.name} is missing). "
            f'In a clone of mission-auction, run: pip install ".[{extra}]"'
        ) from error
