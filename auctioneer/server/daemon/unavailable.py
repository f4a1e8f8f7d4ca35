"""The refusal that a caller should meet by trying again."""

from common.errors import InputError


class Unavailable(InputError):
    """Not now: this is a standby, the queue is full, or the store cannot be written."""
