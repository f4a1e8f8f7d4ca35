"""CURVE keys for the robots."""

from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import quote

import click

from auctioneer.cli.client.display import print_result, print_table
from auctioneer.cli.connection import EXISTING_FILE, json_option
from auctioneer.cli.tokens import access_option
from auctioneer.server.access.robot_keys import RobotKeys
from common.wire.keys import PUBLIC_SUFFIX, SECRET_SUFFIX, create_key_pair, load_public_key


@click.group()
def keys() -> None:
    """Say which robots may join.

    A daemon that starts with a key enrolled admits no robot without one, and encrypts its link.
    From then on, enrolling and revoking take effect at once.
    """


@keys.command()
@click.argument("robot")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=".",
    help="The folder for the two files.  [default: this one]",
)
@json_option
def create(robot: str, out: Path, as_json: bool) -> None:
    """Write ROBOT.key_secret, which stays on the robot, and ROBOT.key, to enrol."""
    out.mkdir(mode=0o700, parents=True, exist_ok=True)
    secret = out / f"{quote(robot, safe='', errors='surrogateescape')}{SECRET_SUFFIX}"
    create_key_pair(secret)
    public = secret.with_suffix(PUBLIC_SUFFIX)
    print_result(
        {"robot": robot, "public": str(public), "secret": str(secret)},
        f"Give the agent --key {secret}, and enrol {public} at the daemon.",
        as_json,
    )


@keys.command()
@click.argument("robot")
@click.argument("public_key", type=EXISTING_FILE)
@access_option
@json_option
def enrol(robot: str, public_key: Path, access: Path, as_json: bool) -> None:
    """Let the holder of a key join as ROBOT, and as no other."""
    register = RobotKeys(access)
    restart = "" if register.in_use() else " Restart a running daemon to switch keys on."
    register.enrol(robot, load_public_key(public_key))
    print_result(
        {"robot": robot, "auctioneer_key": str(register.own_public)},
        f"{robot} is enrolled. Give its agent --auctioneer-key {register.own_public}.{restart}",
        as_json,
    )


@keys.command("list")
@access_option
@json_option
def list_keys(access: Path, as_json: bool) -> None:
    """Show the enrolled robots."""
    held = RobotKeys(access).read()
    if as_json or not held:
        listed = [{"robot": key.name, "key": key.proof, "created": key.created} for key in held]
        print_result({"keys": listed}, f"No robot is enrolled in {access}.", as_json)
        return
    print_table(
        ("Robot", "Public key", "Enrolled (UTC)"),
        [(k.name, k.proof, f"{datetime.fromtimestamp(k.created, UTC):%F %R}") for k in held],
    )


@keys.command()
@click.argument("robot")
@access_option
@json_option
def revoke(robot: str, access: Path, as_json: bool) -> None:
    """Shut ROBOT out. It counts as lost, and its missions go to the others."""
    RobotKeys(access).revoke(robot)
    print_result({"revoked": robot}, f"The key of {robot} is revoked.", as_json)
