"""Tokens for the HTTP API."""

from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlencode

import click

from auctioneer.cli.client.display import print_result, print_table
from auctioneer.cli.connection import json_option
from auctioneer.server.access.tokens import ROLES, Role, TokenFile

access_option = click.option(
    "--access",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    envvar="AUCTIONEER_ACCESS",
    show_envvar=True,
    help="The folder of keys and tokens that `serve --access` names.",
)


@click.group()
def tokens() -> None:
    """Say who may use the HTTP API and the dashboard.

    Once a token has been created, every caller needs one. Changes take effect at once.
    """


@tokens.command()
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(ROLES),
    required=True,
    help="A viewer reads. A requester also submits, and cancels its own. An operator does all.",
)
@click.option("--place", help="Tie it to this place, for that place's page.")
@access_option
@json_option
def create(name: str, role: Role, place: str | None, access: Path, as_json: bool) -> None:
    """Print a new token. The history shows NAME beside what is done with it."""
    secret = TokenFile(access).create(name, role, place)
    print_result({"name": name, "role": role, "place": place, "token": secret}, secret, as_json)
    if place:
        link = f"/place?{urlencode({'name': place})}#token={secret}"
        click.echo(f"The place's page is at the daemon's address, followed by {link}", err=True)
    click.echo("Keep this token now: it cannot be shown again.", err=True)


@tokens.command("list")
@access_option
@json_option
def list_tokens(access: Path, as_json: bool) -> None:
    """Show who holds a token."""
    held = TokenFile(access).read()
    if as_json or not held:
        listed = [
            {"name": t.name, "role": t.role, "created": t.created, "place": t.place} for t in held
        ]
        print_result({"tokens": listed}, f"There are no tokens in {access}.", as_json)
        return
    print_table(
        ("Name", "Role", "Created (UTC)", "Place"),
        [
            (t.name, t.role, f"{datetime.fromtimestamp(t.created, UTC):%Y-%m-%d %H:%M}", t.place)
            for t in held
        ],
    )


@tokens.command()
@click.argument("name")
@access_option
@json_option
def revoke(name: str, access: Path, as_json: bool) -> None:
    """Refuse NAME's token from now on."""
    TokenFile(access).revoke(name)
    print_result({"revoked": name}, f"The token of {name} is revoked.", as_json)
