import json

import pytest
from click.testing import CliRunner

from auctioneer.cli.main import main
from auctioneer.server.access.register import DAMAGE_GRACE_S, Watched
from auctioneer.server.access.tokens import Keyring, TokenFile
from common.errors import InputError


def tokens(access, *words):
    return CliRunner().invoke(main, ["tokens", *words, "--access", str(access)])


def test_a_token_is_printed_once_and_stored_only_as_a_private_hash(tmp_path):
    secret = tokens(tmp_path / "access", "create", "ward", "--role", "requester").stdout.strip()
    file = tmp_path / "access" / "tokens.json"
    assert Keyring(file.parent).holder(secret).role == "requester"
    assert secret not in file.read_text() + tokens(file.parent, "list").output
    assert file.stat().st_mode & 0o777 == 0o600
    listed = json.loads(tokens(file.parent, "list", "--json").stdout)["tokens"]
    assert [each["name"] for each in listed] == ["ward"]


def test_a_second_token_of_one_name_and_an_unknown_name_are_refused(tmp_path):
    tokens(tmp_path, "create", "ward", "--role", "viewer")
    assert tokens(tmp_path, "create", "ward", "--role", "operator").exit_code == 2
    refused = tokens(tmp_path, "revoke", "wart")
    assert (refused.exit_code, "did you mean 'ward'" in refused.stderr) == (2, True)
    assert tokens(tmp_path / "absent", "revoke", "ward").exit_code == 2


@pytest.mark.parametrize(
    "mishap",
    [
        lambda file: file.revoke("ward"),
        lambda file: file.path.unlink(),
    ],
)
def test_losing_the_last_token_lets_nobody_in(tmp_path, mishap):
    file = TokenFile(tmp_path)
    secret = file.create("ward", "operator")
    keyring = Keyring(tmp_path)
    mishap(file)
    assert keyring.in_use()
    assert keyring.holder(secret) is None


def test_a_half_written_file_changes_nothing_and_one_that_stays_damaged_lets_nobody_in(tmp_path):
    file, clock = TokenFile(tmp_path), [0.0]
    file.create("ward", "operator")
    watched, whole = Watched(file, lambda: clock[0]), file.path.read_bytes()
    held = watched.current()
    for length in (0, len(whole) // 2):
        file.path.write_bytes(whole[:length])
        assert (watched.current(), watched.is_sound) == (held, False)
    clock[0] += DAMAGE_GRACE_S
    assert (watched.current(), watched.in_use()) == ({}, True)
    file.path.write_bytes(whole)
    assert (watched.current(), watched.is_sound) == (held, True)


def test_a_newer_file_is_refused_at_the_start(tmp_path):
    (tmp_path / "tokens.json").write_text('{"version": 2}')
    with pytest.raises(InputError, match="version 2"):
        Keyring(tmp_path)
