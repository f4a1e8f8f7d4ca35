import pytest

from tests.support.fleet import Process


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("--connect nowhere", "write it as tcp://HOST:PORT"),
        ("--key r1.key", "give both, or neither"),
        ("--spec absent.toml", "absent.toml"),
        ("--driver-config cart.toml", "cart.toml: the simulated robot has no settings"),
    ],
)
def test_bad_options_exit_with_their_remedy(tmp_path, arguments, complaint):
    (tmp_path / "cart.toml").write_text("wheels = 3")
    agent = Process(
        tmp_path, "robot-agent", "--robot", "r1", "--connect", "inproc://none", *arguments.split()
    )
    try:
        assert agent.wait(60) == 2
    finally:
        agent.stop()
    assert complaint in agent.output and "Traceback" not in agent.output
