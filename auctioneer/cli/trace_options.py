from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from auctioneer.traces.missions import Trace, read_trace
from auctioneer.traces.options import TraceOptions
from common.model.site import Site


def trace_options(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def with_options(*args: Any, **values: Any) -> None:
        command(*args, options=TraceOptions(), **values)

    return with_options


def load_trace(path: Path, site: Site, options: TraceOptions) -> Trace:
    return read_trace(path, site, options)
