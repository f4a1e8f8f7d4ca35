"""`robot-agent --check`, on set-ups that are right and wrong."""

import json

import pytest
from click.testing import CliRunner

from common.files.site_file import load_site
from robot_agent.cli import main
from tests.support.fleet import Fleet, free_port, site_text
from tests.support.mir import Mir
from tests.support.vda5050 import Yard, needs_peer

QUICK = "timeouts = { resend_s = 0.2, answer_s = 10 }\n"


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    needs_peer()
    folder = tmp_path_factory.mktemp("yard")
    (folder / "site.toml").write_text(site_text(robots=1))
    with Yard(folder) as yard:
        yard.vehicle("r1", load_site(folder / "site.toml").map.place("ward"))
        actions = [{"actionType": kind, "actionScopes": ["NODE"]} for kind in ("pick", "drop")]
        factsheet = json.dumps({"protocolFeatures": {"agvActions": actions}})
        yard.tap.client.publish("uagv/v2/virtual/r1/factsheet", factsheet, retain=True)
        yard.tap.client.publish("uagv/v2/Virtual/r2/connection", "{}", retain=True)
        yield yard


@pytest.fixture
def check(tmp_path, monkeypatch):
    # The command would leave this process logging to a stream that the runner has closed.
    monkeypatch.setattr("common.logs.configure_logging", lambda _: None)
    (tmp_path / "site.toml").write_text(site_text(robots=1))

    def run(driver, settings, *options):
        (tmp_path / "r1.toml").write_text(settings)
        options = options or ("--site", tmp_path / "site.toml")
        named = ["--robot", "r1", "--driver", driver, "--driver-config", tmp_path / "r1.toml"]
        result = CliRunner().invoke(main, ["--check", *map(str, (*named, *options))])
        return result.exit_code, result.output

    return run


def test_a_vehicle_that_is_set_up_right_is_asked_and_not_moved(yard, check):
    code, output = check("vda5050", QUICK + yard.settings_text())
    assert code == 0, output
    for line in ("version   2.0.0", "position  at ward", "100%", "factsheet has drop, pick"):
        assert line in output
    assert set(yard.tap.instant_actions()) <= {"stateRequest", "factsheetRequest"}
    assert yard.tap.on("order") == []


@pytest.mark.parametrize(
    ("right", "wrong", "remedy"),
    [
        ('"virtual"', '"Virtual"', 'set manufacturer = "virtual"'),
        ("map_id =", 'serial_number = "01"\nmap_id =', 'set serial_number = "r1"'),
        ("map_id =", 'version = "3.0.0"\nmap_id =', 'interface = "uagv" and version = "2.1.0"'),
        ('map_id = "local"', "", 'set floors."0" = "local"'),
        ('"pick"', '"pickUp"', "did you mean 'pick'"),
        ("map_id =", 'places.wrad.node_id = "N1"\nmap_id =', "remove [places.wrad]"),
        ('"mqtt://127.0.0.1:', '"mqtt://127.0.0.1:PORT" #', "cannot reach the broker"),
    ],
)
def test_each_finding_names_the_setting_that_mends_it(yard, check, right, wrong, remedy):
    settings = yard.settings_text().replace(right, wrong.replace("PORT", str(free_port())))
    code, output = check("vda5050", QUICK + settings)
    assert (code, remedy in output) == (1, True), output


def test_a_mir_is_only_read(check, tmp_path):
    mir = Mir(tmp_path, load_site(tmp_path / "site.toml").map.layout.places[:3])
    try:
        code, output = check("mir", mir.settings)
        assert (code, "0.0 m from dock" in output, "sent to, lab" in output) == (0, True, True)
        code, output = check("mir", mir.settings.replace('"Load"', '"Laod"'))
        assert (code, "correct actions.origin[1]" in output, mir.writes) == (1, True, [])
    finally:
        mir.stop()


def test_the_map_comes_from_the_auctioneer_and_the_robots_agent_is_not_disturbed(check, tmp_path):
    with Fleet(tmp_path, site_text(robots=2)) as fleet:
        daemon = fleet.daemon()
        (agent,) = fleet.join(daemon, "r1")
        for robot, code in (("r1", 0), ("r2", 0), ("r3", 1)):
            result = check("simulated", "", "--connect", daemon.bind, "--robot", robot)
            assert (result[0], "a map of 4 places" in result[1]) == (code, not code), result
        daemon.submit("m1")
        daemon.await_status("m1", "done")
        assert len(agent.logged("joined")) == 1
        assert not daemon.robots()["r2"]["online"]
