import pytest

from tests.support.fleet import Fleet


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """With no robots, so its missions stay as they are put. Each test uses ids of its own."""
    with Fleet(tmp_path_factory.mktemp("api")) as fleet:
        yield fleet.daemon(speed=1)
