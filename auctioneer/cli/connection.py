"""The options by which a command finds the daemon."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from common.errors import InputError

if TYPE_CHECKING:
    from auctioneer.cli.client.client import Client

Command = Callable[..., None]
DEFAULT_URL = "http://127.0.0.1:8570"
EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def with_options(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator for several options, which the help lists in the order given."""
    return lambda command: functools.reduce(lambda f, option: option(f), reversed(options), command)


credential_options = with_options(
    click.option(
        "--token-file",
        type=EXISTING_FILE,
        envvar="AUCTIONEER_TOKEN_FILE",
        show_envvar=True,
        help="A file that holds your token. Or put the token itself in AUCTIONEER_TOKEN.",
    ),
    click.option(
        "--ca",
        type=EXISTING_FILE,
        envvar="AUCTIONEER_CA",
        show_envvar=True,
        help="The certificate of the authority that signed the daemon's.",
    ),
)
_url_option = click.option(
    "--url",
    "urls",
    metavar="URL",
    multiple=True,
    default=[DEFAULT_URL],
    show_default=True,
    envvar="AUCTIONEER_URL",
    show_envvar=True,
    help="The daemon. Repeat it, or use commas, to name its standbys too.",
)


def daemon_command(command: Command) -> Command:
    """Add the options, `--json` among them, and pass the command a client as its first argument."""

    @with_options(json_option, _url_option, credential_options)
    @functools.wraps(command)
    def connected(urls: list[str], token_file: Path | None, ca: Path | None, **rest: Any) -> None:
        with connect(urls, token_file, ca) as client:
            command(client, **rest)

    return connected


@contextmanager
def connect(urls: Sequence[str], token_file: Path | None, ca: Path | None) -> Iterator[Client]:
    """Within the block, a daemon that cannot be reached ends the command with status 1."""
    from auctioneer.cli.client.client import Client
    from auctioneer.cli.client.transport import Transport, Unreachable

    addresses = [address for url in urls for address in url.replace(",", " ").split()]
    if not addresses:
        raise InputError(f"--url is empty; give an address such as {DEFAULT_URL}")
    with closing(Transport(addresses, _token(token_file), ca)) as transport:
        try:
            yield Client(transport)
        except Unreachable as error:
            raise click.ClickException(str(error)) from error


def _token(token_file: Path | None) -> str | None:
    if token_file is None:
        return os.environ.get("AUCTIONEER_TOKEN", "").strip() or None
    from common.files.text import read_text

    words = read_text(token_file).split()
    if len(words) != 1:
        raise InputError(f"{token_file}: must hold one token and nothing else")
    return words[0]
