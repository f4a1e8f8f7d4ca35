"""The units are verified. Their commands, and the compose file's, are run on loopback."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import yaml

from tests.support.fleet import Daemon, Process, free_port, until

DEPLOY = Path(__file__).resolve().parents[2] / "deploy"
BIN = Path(sys.executable).parent


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_the_units_verify_with_no_complaint(tmp_path):
    for unit in (DEPLOY / "systemd").iterdir():
        text = unit.read_text().replace("/opt/mission-auction/bin", str(BIN))
        (tmp_path / unit.name).write_text(text.replace("/bin/kill", shutil.which("true")))
    units = [tmp_path / "auctioneer.service", tmp_path / "robot-agent@r01.service"]
    result = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def test_the_daemons_home_is_not_one_that_its_unit_hides():
    unit = (DEPLOY / "systemd/auctioneer.service").read_text()
    home = re.search(r"^Environment=HOME=(\S+)", unit, re.MULTILINE)[1]
    assert f"--access {home} " in unit and not home.startswith(("/home", "/root", "/run/user"))


def unit_commands(root, bind):
    def command(unit):
        text = (DEPLOY / "systemd" / unit).read_text().replace("\\\n", "")
        return re.search(r"ExecStart=\S*/(.*) \$OPTIONS", text)[1]

    changes = {
        "/etc/mission-auction": str(root),
        "${BIND}": bind,
        "${CONNECT}": bind,
        "${HTTP}": "127.0.0.1:0 --state state",
        "${DRIVER}": "simulated",
        "%d/key": "robots/r01/r01.key_secret",
        "%d/auctioneer": "robots/r01/auctioneer.key",
        "%S": ".",
        "%i": "r01",
    }
    return [command("auctioneer.service"), command("robot-agent@.service")], changes


def compose_commands(root, bind):
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
    changes = {
        "/keys/": f"{root}/",
        "/site/": "",
        " /state": " state",
        "tcp://0.0.0.0:5570": bind,
        "tcp://auctioneer:5570": bind,
        "0.0.0.0:8570": "127.0.0.1:0",
    }
    return [services[name]["command"] for name in ("auctioneer", "r01")], changes


@pytest.mark.parametrize("commands_of", [unit_commands, compose_commands])
def test_the_sample_site_runs_with_keys_and_tokens(fleet, commands_of):
    root, path = fleet.folder, os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"}
    shutil.copy(DEPLOY / "site/site.toml", root)
    for _ in range(2):
        subprocess.run([DEPLOY / "site/make-access.sh", root, "r01"], env=path, check=True)
    commands, changes = commands_of(root, f"tcp://127.0.0.1:{free_port()}")
    for old, new in changes.items():
        commands = [command.replace(old, new) for command in commands]
    daemon = Daemon(root, *commands[0].split())
    fleet.callback(daemon.stop)
    fleet.callback(Process(root, *commands[1].split()).stop)
    fleet.enter_context(closing(daemon.await_doors()))
    assert daemon.logged("serving")[0]["keys"]
    assert daemon.http.get("/v1/robots").status_code == 401
    token = (root / "access/operator.token").read_text().strip()
    daemon.http.headers["Authorization"] = f"Bearer {token}"
    daemon.submit("m1", family="medication")
    assert until(lambda: daemon.mission("m1")["robot"]) == "r01"
