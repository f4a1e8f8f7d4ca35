from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.fleet import Fleet
from tests.support.postgres import postgres_server

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_cases():
    """Reference cases that are kept outside the repository."""
    cases = Path(__file__).resolve().parents[2] / "shared" / "cases"
    if not cases.is_dir():
        pytest.skip("the outside reference cases are not beside this checkout")
    return cases


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as server:
        yield server


@pytest.fixture
def fleet(tmp_path):
    with Fleet(tmp_path) as fleet:
        yield fleet
