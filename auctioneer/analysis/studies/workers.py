"""Where trials run: on this machine's cores, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from common.errors import InputError
from common.extras import needs_extra

DISTRIBUTION = "mission-auction"
CONNECT_TIMEOUT_S = 10
WORKERS_TIMEOUT_S = 30


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_workers(jobs: int | None) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        jobs or usable_cores(), multiprocessing.get_context("spawn"), _follow_parent
    )
    try:
        yield pool
    except BrokenExecutor as error:
        raise InputError(
            "a worker process was killed, perhaps for lack of memory; try fewer with --jobs"
        ) from error
    finally:
        # After an error or Ctrl-C, the replays under way are not worth waiting for.
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """The parent alone answers Ctrl-C, and however it ends, its workers end too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def cluster_workers(address: str) -> Iterator[Executor]:
    if not address.strip():
        raise InputError("--cluster is empty; give a Dask scheduler's address, as tcp://HOST:PORT")
    with needs_extra("cluster", "--cluster"):
        import distributed
    # Dask logs a traceback for each error that is also raised, and reported below.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--cluster {address}: no Dask scheduler answers there ({error}); "
            "give the address that `dask scheduler` prints, as tcp://HOST:PORT"
        ) from error
    with client:
        _check_workers(client, address)
        try:
            yield client.get_executor(pure=False)
        except (dask.KilledWorker, CancelledError, dask.comm.CommClosedError) as error:
            raise InputError(
                f"--cluster {address}: the cluster lost a replay ({error!r}); "
                "see the logs of its scheduler and workers"
            ) from error


def _check_workers(client: Any, address: str) -> None:
    """Another version could give other results, with nothing to show for it."""
    try:
        client.wait_for_workers(1, timeout=WORKERS_TIMEOUT_S)
    except TimeoutError as error:
        raise InputError(
            f"--cluster {address}: the scheduler has no workers; start some with `dask worker`"
        ) from error
    ours = version(DISTRIBUTION)
    for worker, theirs in client.run(version, DISTRIBUTION, on_error="return").items():
        if theirs != ours:
            found = "none" if isinstance(theirs, PackageNotFoundError) else theirs
            raise InputError(
                f"--cluster {address}: install {DISTRIBUTION} {ours} on the worker {worker}, "
                f"which has {found}"
            )
