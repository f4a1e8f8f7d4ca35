"""The auctioneer: the daemon that runs the auctions, and the tools around it.

For notebooks, `load_site`, `load_trace`, `replay` and `size` do what the commands do.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from auctioneer.analysis.notebook import InputError, Rows, load_site, load_trace, replay, size

__all__ = ["InputError", "Rows", "load_site", "load_trace", "replay", "size"]


def __getattr__(name: str) -> object:
    """Imported on first use, since every command and the daemon begin with this module."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("auctioneer.analysis.notebook"), name)


def __dir__() -> list[str]:
    return __all__
