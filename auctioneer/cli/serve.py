"""`auctioneer serve`."""

import signal
import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from auctioneer.cli.connection import EXISTING_FILE
from common.logs import LEVELS, configure_logging


@click.command(context_settings={"show_default": True})
@click.option("--site", type=EXISTING_FILE, required=True, help="The site file.")
@click.option(
    "--state",
    required=True,
    metavar="DIR|URL",
    envvar="AUCTIONEER_STATE",
    show_envvar=True,
    help="A folder, made if need be, or a PostgreSQL address, which standbys can share.",
)
@click.option("--bind", default="tcp://127.0.0.1:5570", help="Where the agents connect.")
@click.option("--http", default="127.0.0.1:8570", help="The API and the dashboard.")
@click.option(
    "--access",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    envvar="AUCTIONEER_ACCESS",
    show_envvar=True,
    help="The folder that `auctioneer keys` and `auctioneer tokens` write to.",
)
@click.option("--tls-cert", type=EXISTING_FILE, help="Serve HTTPS, with this certificate in PEM.")
@click.option("--tls-key", type=EXISTING_FILE, help="Its key, unless the same file holds it.")
@click.option(
    "--allow-host",
    "allowed_hosts",
    metavar="NAME",
    multiple=True,
    help="A name under which browsers reach the daemon, as through a proxy; repeatable.",
)
@click.option("--insecure", is_flag=True, help="Serve beyond loopback with no keys or tokens.")
@click.option(
    "--policy",
    type=click.Choice(["auction", "plain"]),
    default="auction",
    help="Under `plain`, robots do not trade.",
)
@click.option(
    "--speed",
    type=float,
    default=1.0,
    help="Run the clock, and simulated robots, this many times as fast. For trials only.",
)
@click.option(
    "--keep-days",
    type=float,
    metavar="DAYS",
    help="Prune a finished mission and its events after this long.  [default: keep all]",
)
@click.option(
    "--archive",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write what is pruned to this folder first.",
)
@click.option("--log-level", type=click.Choice(LEVELS), default="info")
def serve(log_level: str, **given: Any) -> None:
    """Run the auctioneer daemon.

    Ctrl-C or SIGTERM stops it. SIGHUP has it take up an edited site file.
    """
    # Nothing is open yet, so a stop during the imports has nothing to close.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))
    from auctioneer.cli.report_process import report_in_process
    from auctioneer.server.startup import Options, run_daemon

    configure_logging(log_level)
    run_daemon(Options(**given), partial(report_in_process, given["state"], given["site"]))
