import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest

from common.errors import InputError
from tests.support.driver_rig import mission_between
from tests.support.vda5050 import Broker

pytest.importorskip("paho.mqtt.client", reason="the vda5050 extra is not installed")

from robot_agent.drivers.vda5050.settings import read_settings

MANUAL = Path(__file__).resolve().parents[4] / "docs" / "vda5050.md"


def test_the_manuals_example_gives_each_family_its_actions():
    example = tomllib.loads(re.search(r"```toml\n(.*?)```", MANUAL.read_text(), re.S)[1])
    work_for = read_settings(example, MANUAL, "r01").work_for
    assert work_for(mission_between("a", "a", family="cleaning")).origin[0].type == "mop"
    assert work_for(mission_between("a", "b")).destination[0].type == "drop"
    assert work_for(mission_between("a", "a", family="call")).dwell


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"serial_numbr": "7"}, "did you mean 'serial_number'"),
        ({"manufacturer": "a/b"}, "manufacturer: 'a/b' is part of a topic"),
        ({"version": "1.1.0"}, "'2.0.0' or '2.1.0' or '3.0.0'"),
        ({"broker": {"url": "127.0.0.1:1883"}}, "write it as mqtt://HOST:PORT"),
        ({"broker": {"url": "mqtt://me:secret@127.0.0.1"}}, "^broker.url: give credentials as"),
        ({"broker": {"url": "mqtt://127.0.0.1", "ca_file": "ca.pem"}}, "must begin with mqtts"),
        ({"broker": {"url": "mqtts://127.0.0.1", "ca_file": "ca.pem"}}, "ca_file = 'ca.pem'"),
    ],
)
def test_bad_settings_are_refused_before_any_connection(connect, settings, complaint):
    with pytest.raises(InputError, match=complaint):
        connect(**settings)


def test_it_logs_in_over_tls_and_says_what_is_wrong_when_it_cannot(yard, connect, tmp_path):
    if not (shutil.which("openssl") and shutil.which("mosquitto_passwd")):
        pytest.skip("openssl or mosquitto_passwd is not installed")
    for command in (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem "
        "-out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1",
        "mosquitto_passwd -c -b users r1 sesame",
    ):
        subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "right").write_bytes(b"\xef\xbb\xbfsesame\r\n")
    (tmp_path / "wrong").write_text("barley")
    files = {"cafile": "cert.pem", "certfile": "cert.pem", "keyfile": "key.pem"}
    lines = [
        f"{key} {tmp_path / name}" for key, name in (files | {"password_file": "users"}).items()
    ]
    broker = yard.keep(Broker(tmp_path, "\n".join([*lines, "require_certificate true"])))
    good = {"url": f"mqtts://127.0.0.1:{broker.port}", "username": "r1", "password_file": "right"}
    good |= {"cert_file": "cert.pem", "key_file": "key.pem"}

    connect(fit=False, broker=good).wait_for_fault("CERTIFICATE_VERIFY_FAILED")
    good["ca_file"] = "cert.pem"
    connect(fit=False, broker=good | {"password_file": "wrong"}).wait_for_fault(
        "check its credentials"
    )
    connect(fit=False, broker=good).wait_for_fault("no state from the vehicle")
