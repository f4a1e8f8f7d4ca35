"""Keys, and what the daemon's socket does with bad messages."""

import math
import shutil
import ssl
import subprocess

import msgpack
import pytest
import zmq

from common.errors import InputError
from common.wire.codec import MAX_AGENT_BYTES
from common.wire.keys import load_public_key, load_secret_key
from tests.support.fleet import until
from tests.support.ward import json_of


def dropped(daemon, reason):
    return daemon.metric("auctioneer_dropped_messages_total", reason=reason)


@pytest.fixture
def guarded(fleet):
    access = fleet.folder / "access"
    for robot in ("r1", "r2", "stranger"):
        json_of("keys", "create", robot, "--out", fleet.folder)
    for robot in ("r1", "r2"):
        json_of("keys", "enrol", robot, fleet.folder / f"{robot}.key", "--access", access)
    return fleet.daemon("--access", access)


def agent(fleet, daemon, robot, key):
    keys = ["--key", f"{key}.key_secret", "--auctioneer-key", "access/auctioneer.key"]
    return fleet.agent(robot, daemon.bind, "--state", f"{robot}-{key}", *keys)


def test_only_an_enrolled_key_gets_in_and_only_as_its_own_robot(fleet, guarded):
    keyless, stranger = fleet.agent("r1", guarded.bind), agent(fleet, guarded, "r3", "stranger")
    impostor = agent(fleet, guarded, "r1", "r2")
    assert impostor.wait() == 2
    assert "its key is enrolled for 'r2', not for 'r1'" in impostor.output
    until(lambda: keyless.logged("cannot join") and stranger.logged("cannot join"))
    assert not any(robot["online"] for robot in guarded.robots().values())
    assert min(dropped(guarded, "unknown_key"), dropped(guarded, "impostor")) >= 1

    json_of(
        "keys", "enrol", "r3", fleet.folder / "stranger.key", "--access", fleet.folder / "access"
    )
    guarded.submit("m1")
    assert guarded.await_status("m1", "done")["robot"] == "r3"
    logs = guarded.output + stranger.output
    for file in (
        fleet.folder / "stranger.key_secret",
        fleet.folder / "access/auctioneer.key_secret",
    ):
        assert file.stat().st_mode & 0o777 == 0o600
        assert file.read_text().split('"')[-2] not in logs


def test_a_revoked_robot_is_lost_at_once_and_cannot_return(fleet, guarded):
    revoked = agent(fleet, guarded, "r1", "r1")
    guarded.submit("m1", service_s=1e6)
    guarded.await_status("m1", "running")
    json_of("keys", "revoke", "r1", "--access", fleet.folder / "access")
    guarded.submit("m2")
    assert "revoked" in guarded.mission("m1")["reason"]
    until(lambda: revoked.logged("cannot join"))
    assert guarded.statuses() == {"m1": "interrupted", "m2": "waiting"}


def test_a_keys_file_that_is_half_written_or_briefly_gone_loses_no_robot(fleet, guarded):
    agent(fleet, guarded, "r1", "r1")
    guarded.submit("m1", service_s=1e6)
    guarded.await_status("m1", "running")
    file = fleet.folder / "access/robots.json"
    whole = file.read_bytes()
    for number, mishap in enumerate([lambda: file.write_bytes(whole[:50]), file.unlink]):
        mishap()
        # Each turn looks at the keys first.
        guarded.submit(f"turn {number}")
        guarded.submit(f"next turn {number}")
        file.write_bytes(whole)
    assert (guarded.mission("m1")["status"], guarded.logged("lost")) == ("running", [])


def test_key_files_as_the_first_release_wrote_them_load(tmp_path):
    public, secret = zmq.curve_keypair()
    text = b'curve\n    public-key = "%s"\n' % public
    (tmp_path / "a.key").write_bytes(text.replace(b"\n", b"\r\n"))
    (tmp_path / "a.key_secret").write_bytes(b'# A.\n%s    secret-key = "%s"\n' % (text, secret))
    assert load_public_key(tmp_path / "a.key") == public
    assert load_secret_key(tmp_path / "a.key_secret") == (public, secret)
    with pytest.raises(InputError, match="holds no secret key"):
        load_secret_key(tmp_path / "a.key")


@pytest.mark.parametrize("address", [("--bind", "tcp://0.0.0.0:0"), ("--http", "0.0.0.0:0")])
def test_off_loopback_the_daemon_refuses_to_start_unguarded(fleet, address):
    daemon = fleet.launch(*address)
    assert daemon.wait() == 2
    assert "--insecure" in daemon.output
    assert not fleet.state.exists()


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_the_api_is_served_over_tls(fleet):
    cert, key = fleet.folder / "cert.pem", fleet.folder / "key.pem"
    names = ["-subj", "/CN=auctioneer", "-addext", "subjectAltName=IP:127.0.0.1"]
    make = [
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-out",
        cert,
        "-keyout",
        key,
    ]
    subprocess.run([*make, *names], check=True, capture_output=True)
    trust = {"verify": ssl.create_default_context(cafile=cert)}
    daemon = fleet.daemon("--tls-cert", cert, "--tls-key", key, client=trust)
    assert daemon.url.startswith("https://")
    assert json_of("submit", "--origin", "ward", "--url", daemon.url, "--ca", cert)["id"]


def test_bad_messages_are_dropped_and_counted_and_the_auction_goes_on(fleet):
    daemon = fleet.daemon()
    header = {"robot": "r1", "session": "s", "epoch": "e", "round": 1, "version": 1}
    nan_bid = {"type": "bid", "timing": math.nan, "energy": 0, "effort_s": 0, "start": 0, "end": 0}
    with zmq.Context() as context, context.socket(zmq.DEALER) as peer:
        peer.linger = 0
        peer.connect(daemon.bind)
        peer.send(b"\xc1 not msgpack")
        peer.send_multipart([b"two", b"frames"])
        peer.send(msgpack.packb({"type": "bids", **header, "answers": [nan_bid]}))
        peer.send(bytes(MAX_AGENT_BYTES + 1))
        peer.send(msgpack.packb({"type": "bids", **header, "answers": []}))
        hello = {"type": "hello", "robot": "r1", "session": "s", "protocol": 99, "spec": "new"}
        peer.send(msgpack.packb(hello))
        refusal = msgpack.unpackb(peer.recv())
    assert "protocol version 99" in refusal["reason"]
    until(lambda: dropped(daemon, "stale") == 1)
    assert (dropped(daemon, "malformed"), dropped(daemon, "oversized")) == (3, 1)
    fleet.join(daemon, "r1")
    daemon.submit("m1")
    daemon.await_status("m1", "done")
