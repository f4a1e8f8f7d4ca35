"""The `robot-agent` command."""

import importlib
import sys
from pathlib import Path
from typing import Any

import click

from common.commands import input_errors_exit
from common.tuning import one_blas_thread
from robot_agent.process.options import Options
from robot_agent.process.signals import StopSignals

FILE = click.Path(dir_okay=False, path_type=Path)


@click.command(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.option("--robot", required=True, metavar="ID", help="The robot's id in the site file.")
@click.option(
    "--connect",
    multiple=True,
    default=["tcp://127.0.0.1:5570"],
    metavar="ADDRESS",
    help="The auctioneer. Repeat it, or use commas, for standbys; the leader is found.",
)
@click.option("--spec", type=FILE, help="TOML that describes a robot the site file does not list.")
@click.option(
    "--driver",
    default="simulated",
    metavar="NAME",
    help="simulated, vda5050, mir, an installed driver's name, or package.module:Class.",
)
@click.option("--driver-config", type=FILE, help="The driver's settings, in TOML.")
@click.option(
    "--state",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where the agent remembers its mission across its own restart.",
)
@click.option("--key", type=FILE, help="The robot's secret key, from `auctioneer keys`.")
@click.option("--auctioneer-key", type=FILE, help="The auctioneer's public key.")
@click.option("--check", is_flag=True, help="Move nothing; list what is right and wrong, and exit.")
@click.option("--site", type=FILE, help="For --check: the site file, in place of the auctioneer.")
@click.option(
    "--log-level", type=click.Choice(["debug", "info", "warning", "error"]), default="info"
)
@click.version_option(package_name="mission-auction")
def main(
    log_level: str, connect: tuple[str, ...], check: bool, site: Path | None, **given: Any
) -> None:
    """Bid for missions on behalf of one robot, and have it carry them out.

    The first Ctrl-C or SIGTERM leaves the fleet: queued missions are handed back, and the running
    one is finished. A second stops the agent at once.
    """
    if site and not check:
        raise click.UsageError("--site is for --check; an agent gets its site from the auctioneer")
    signals = None if check else StopSignals()
    _keep_imports_light()
    from common.logs import configure_logging
    from robot_agent.process.launch import run_agent

    configure_logging(log_level)
    addresses = tuple(address.strip() for each in connect for address in each.split(","))
    with input_errors_exit():
        options = Options(addresses=addresses, **given)
        if signals:
            run_agent(options, signals)
        else:
            from robot_agent.process.check import run_check

            sys.exit(0 if run_check(options, site) else 1)


def _keep_imports_light() -> None:
    one_blas_thread()
    # structlog loads rich wherever it is installed, for a kind of traceback that we never print.
    if "rich" not in sys.modules:
        sys.modules["rich"] = None  # type: ignore[assignment]
        importlib.import_module("structlog")
        del sys.modules["rich"]
