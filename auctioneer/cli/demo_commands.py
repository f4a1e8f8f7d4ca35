"""`auctioneer demo`."""

import signal
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from auctioneer.analysis.results.figures import Summary
from auctioneer.analysis.results.terminal import print_json
from auctioneer.cli.client.client import Client
from auctioneer.cli.client.display import print_line, print_table
from auctioneer.cli.client.transport import Transport, Unreachable
from auctioneer.cli.connection import json_option
from auctioneer.cli.demo.processes import Processes, ProcessFailed
from auctioneer.cli.demo.show import HOSPITAL, Show
from auctioneer.cli.study_options import FiniteRange
from auctioneer.wording import amount, duration


@click.command(context_settings={"show_default": True})
@click.option("--keep-running", is_flag=True, help="Stay up after the summary, until Ctrl-C.")
@click.option("--speed", type=FiniteRange(1, 500), default=60, help="Hospital seconds per second.")
@click.option("--http", default="127.0.0.1:0", help="For the dashboard; port 0 is any free one.")
@json_option
def demo(keep_running: bool, speed: float, http: str, as_json: bool) -> None:
    """Watch a daemon and six agents run a synthetic hospital."""
    say = partial(print_line, err=as_json)
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        with ExitStack() as stack:
            folder = stack.enter_context(TemporaryDirectory(prefix="auctioneer-demo-"))
            processes = stack.enter_context(closing(Processes(Path(folder))))
            url = processes.start_daemon(HOSPITAL / "site.toml", http, speed)
            say(f"A synthetic hospital, at {speed:g} times real speed. Dashboard: {url}")
            show = Show(processes, Client(stack.enter_context(closing(Transport([url])))), say)
            _print_summary(show.play(), as_json)
            if not keep_running:
                say("Next: `auctioneer demo --keep-running`, or `auctioneer init my-site`.")
                return
            say(f"Ask for missions of your own at {url}. Ctrl-C stops it all.")
            while True:
                show.narrate()
    except KeyboardInterrupt:
        say("Stopped.")
    except (ProcessFailed, Unreachable) as error:
        raise click.ClickException(str(error)) from error


def _print_summary(summary: Summary, as_json: bool) -> None:
    if as_json:
        print_json(summary)
        return
    print_line("")
    print_line("Summary")
    rows = [
        ("Done", f"{summary['done']} of {summary['missions']} missions"),
        ("On time", str(summary["on_time"])),
        ("Mean wait", duration(summary["mean_wait_s"])),
        ("Lateness cost", amount(summary["lateness_cost"])),
        ("By robot", ", ".join(f"{robot} {n}" for robot, n in summary["done_by"].items())),
    ]
    print_table(("", ""), [(f"  {label}", text) for label, text in rows])
