"""Settings of the interpreter and its libraries that save processor time."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
# A long trace fits in the young generations. The oldest follows soon, so garbage cannot pile up.
RARE_THRESHOLDS = (50_000, 20, 1)


def one_blas_thread() -> None:
    """Call it before numpy is imported. Our arrays are small, and a pool of threads only spins."""
    for name in BLAS_THREADS:
        os.environ.setdefault(name, "1")


@contextmanager
def rare_collections() -> Iterator[None]:
    """For work that keeps most of what it makes, where the collector would search in vain."""
    usual = gc.get_threshold()
    gc.set_threshold(*RARE_THRESHOLDS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
