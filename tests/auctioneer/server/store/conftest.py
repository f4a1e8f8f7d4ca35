"""A test that takes one of these runs on SQLite and on PostgreSQL."""

from contextlib import ExitStack, closing

import pytest

from auctioneer.server.store.database import open_database
from auctioneer.server.store.writer import take_lead


@pytest.fixture(params=["sqlite", "postgres"])
def location(request, tmp_path):
    if request.param == "sqlite":
        return str(tmp_path / "state?#%")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def opened():
    with ExitStack() as stack:
        yield lambda thing: stack.enter_context(closing(thing))


@pytest.fixture
def database(location, opened):
    return opened(open_database(location, create=True))


@pytest.fixture
def store(database, opened):
    return opened(take_lead(database, "UTC"))
