import pytest

from tests.faults.timeline import Thread


@pytest.fixture(autouse=True)
def end_threads():
    yield
    Thread.end_all()
