import multiprocessing
import os
import signal
import socket
import subprocess
import sys

import pytest

from auctioneer.analysis.studies import workers
from common.errors import InputError
from tests.support.ward import auctioneer, json_of, write_ward

# Keeps a worker busy, says which, and waits to be stopped.
BUSY_PARENT = """
import os, signal, time
from auctioneer.analysis.studies.workers import local_workers
signal.signal(signal.SIGINT, signal.default_int_handler)
with local_workers(1) as pool:
    worker = pool.submit(os.getpid).result()
    work = pool.submit(time.sleep, 600)
    print(worker, flush=True)
    work.result()
"""


def local_cluster(n_workers):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    return distributed.LocalCluster(
        n_workers=n_workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    )


def test_a_cluster_gives_the_same_results_as_local_cores(tmp_path):
    ward = write_ward(tmp_path)
    studies = [
        ["compare", *ward, "--policy", "auction", "--policy", "plain", "--noise", "0.3"],
        ["size", *ward, "--noise", "0.3", "--runs", "2"],
    ]
    here = [json_of(*study, "--jobs", "2") for study in studies]
    assert not multiprocessing.active_children()
    with local_cluster(2) as cluster:
        there = [json_of(*study, "--cluster", cluster.scheduler_address) for study in studies]
        played = cluster.scheduler.n_tasks
    assert there == here
    assert played == 2 + 3 * len(here[1]["curve"])


def test_a_scheduler_with_no_workers_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "WORKERS_TIMEOUT_S", 0.1)
    with local_cluster(0) as cluster:
        result = auctioneer("size", *write_ward(tmp_path), "--cluster", cluster.scheduler_address)
    assert result.exit_code == 2
    assert "has no workers" in result.stderr


@pytest.mark.parametrize("form", ["tcp://127.0.0.1:{}", "nonsense://127.0.0.1:{}", " "])
def test_an_address_with_no_scheduler_is_reported(tmp_path, monkeypatch, form):
    pytest.importorskip("distributed", reason="the cluster extra is not installed")
    monkeypatch.setattr(workers, "CONNECT_TIMEOUT_S", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = form.format(deaf.getsockname()[1])
        result = auctioneer("size", *write_ward(tmp_path), "--cluster", address)
    assert result.exit_code == 2
    assert "tcp://HOST:PORT" in result.stderr


def test_a_replay_that_the_cluster_drops_is_reported():
    with (
        local_cluster(1) as cluster,
        pytest.raises(InputError, match="the cluster lost a replay"),
        workers.cluster_workers(cluster.scheduler_address) as pool,
    ):
        cluster.scheduler.allowed_failures = 0
        pool.submit(os._exit, 9).result()


def test_without_the_extra_the_install_command_is_given(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = auctioneer("size", *write_ward(tmp_path), "--cluster", "tcp://127.0.0.1:0")
    assert result.exit_code == 2
    assert 'pip install ".[cluster]"' in result.stderr


def test_a_worker_that_dies_is_reported():
    with pytest.raises(InputError, match="--jobs"), workers.local_workers(1) as pool:
        pool.submit(os._exit, 9).result()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_the_command(stop):
    command = [sys.executable, "-c", BUSY_PARENT]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        assert int(parent.stdout.readline()) != parent.pid
        parent.send_signal(stop)
        # The worker holds the same pipe, so it ends only once both have gone.
        assert parent.communicate(timeout=60)[0] == b""
