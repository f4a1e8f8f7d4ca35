"""What a command loads and sets before its work."""

import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest

from common.tuning import BLAS_THREADS, RARE_THRESHOLDS, rare_collections

HOSPITAL = Path(__file__).parents[3] / "auctioneer/cli/demo/hospital"
REPLAY_AND_TELL = """
import os, sys
from auctioneer.cli.main import main
main(sys.argv[1:], standalone_mode=False)
print(len(os.listdir("/proc/self/task")), *sys.modules)
"""
NOT_FOR_A_REPLAY = {"multiprocessing", "numba", "openpyxl", "rich.progress", "sqlalchemy", "zmq"}


def test_a_replay_has_one_thread_and_loads_nothing_of_the_other_commands(tmp_path):
    replay = ["replay", HOSPITAL / "trace.csv", "--site", HOSPITAL / "site.toml", "--out", tmp_path]
    unset = (*BLAS_THREADS, "FORCE_COLOR", "TTY_COMPATIBLE")
    ended = subprocess.run(
        [sys.executable, "-c", REPLAY_AND_TELL, *replay],
        env={name: value for name, value in os.environ.items() if name not in unset},
        capture_output=True,
        text=True,
        check=True,
    )
    threads, *modules = ended.stdout.splitlines()[-1].split()
    assert (threads, NOT_FOR_A_REPLAY.intersection(modules)) == ("1", set())


def test_the_collector_is_as_it_was_after_work_that_fails():
    usual = gc.get_threshold()
    with pytest.raises(KeyError), rare_collections():
        assert gc.get_threshold()[0] == RARE_THRESHOLDS[0]
        raise KeyError
    assert gc.get_threshold() == usual
