"""A burst of requests during which something is done to the fleet, and the reckoning after it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

from auctioneer.cli.client.client import Client
from auctioneer.cli.client.transport import Transport
from tests.support.fleet import PATIENCE_S, until


@contextmanager
def burst(fleet, urls, count=120):
    """The block runs once robots are at work. Yields the ids, which are all acknowledged after."""
    names = [f"m{number}" for number in range(count)]

    def submit_all():
        with closing(Transport(urls)) as transport:
            transport.patience_s = PATIENCE_S
            for number, name in enumerate(names):
                if number == count // 2:
                    until(fleet.starts)
                Client(transport).submit({"id": name, "origin": "pharmacy", "service_s": 10})

    with ThreadPoolExecutor(1) as pool:
        submitting = pool.submit(submit_all)
        until(fleet.starts)
        yield names
        submitting.result()


def reckon(fleet, daemon, names):
    """Every mission ends or goes to an operator, and none was begun twice. Returns the latter."""
    until(lambda: set(daemon.statuses().values()) <= {"done", "interrupted"}, every_s=0.2)
    statuses, starts = daemon.statuses(), fleet.starts()
    assert sorted(statuses) == sorted(names)
    assert max(starts.values()) == 1
    assert all(name in starts for name in names if statuses[name] == "done")
    return [name for name in names if statuses[name] == "interrupted"]
