"""Asking for missions, and following them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

import click

from auctioneer.analysis.results.terminal import print_json
from auctioneer.cli.client import overview
from auctioneer.cli.client.client import Client
from auctioneer.cli.client.display import SiteClock, mission_line, print_line, print_result
from auctioneer.cli.connection import EXISTING_FILE, daemon_command
from auctioneer.cli.mission_options import TIME_FORMS, date_options, mission_fields, work_options
from auctioneer.cli.operator import closures_line, pause_line
from auctioneer.cli.trace_options import trace_options
from auctioneer.inputs.traces.options import TraceOptions
from common.model.mission import OPEN_STATUSES, End, Status

STATUSES = get_args(Status)


@click.command(epilog=TIME_FORMS)
@click.option("--id", help="Sending the same id again cannot double the mission.")
@work_options
@date_options
@click.option("--after", metavar="MISSION", help="It may start only once that one is done.")
@click.option(
    "--file", type=EXISTING_FILE, help="Submit a whole trace, read as the options below say."
)
@trace_options
@daemon_command
def submit(
    client: Client, file: Path | None, options: TraceOptions, as_json: bool, **given: Any
) -> None:
    """Ask for a mission. Only --origin is required.

    \b
    auctioneer submit --origin pharmacy --destination icu --family medication --due +20m
    """
    fields = mission_fields(client, given)
    if file is not None:
        if fields:
            raise click.UsageError("--file takes each mission's values from the file alone")
        from auctioneer.cli.feed import submit_file

        submit_file(client, file, options, as_json)
    elif "origin" in fields:
        mission = client.submit(fields)
        due = "" if as_json else SiteClock(client.site()).show(mission["due"])
        print_result(mission, f"{mission_line(mission)}; due {due}", as_json)
    else:
        raise click.UsageError("give --origin, or --file")


@click.command()
@click.argument("mission")
@daemon_command
def cancel(client: Client, mission: str, as_json: bool) -> None:
    """Withdraw a mission. A load on board waits for an operator, or goes back."""
    cancelled = client.cancel(mission)
    print_result(cancelled, mission_line(cancelled), as_json)


@click.command()
@click.argument("mission")
@click.option("--at", type=click.Choice(get_args(End)), help="Only if the robot waits there.")
@daemon_command
def confirm(client: Client, mission: str, at: str | None, as_json: bool) -> None:
    """Confirm a hand-over that a robot is waiting for."""
    print_result(client.confirm(mission, at), f"{mission} is confirmed", as_json)


@click.command()
@click.argument("mission", required=False)
@click.option(
    "--status",
    "statuses",
    type=click.Choice(STATUSES),
    multiple=True,
    help="List only these; repeatable.",
)
@click.option("--all", "finished_too", is_flag=True, help="List finished missions too.")
@click.option(
    "--limit",
    type=click.IntRange(1, 10**9),
    default=100,
    show_default=True,
    help="List only the newest this many.",
)
@daemon_command
def status(
    client: Client,
    mission: str | None,
    statuses: list[str],
    finished_too: bool,
    limit: int,
    as_json: bool,
) -> None:
    """Show the robots, queues, missions and alerts, or one mission."""
    if mission is None:
        _show_fleet(client, statuses or ([] if finished_too else OPEN_STATUSES), limit, as_json)
    elif as_json:
        print_json(client.mission(mission))
    else:
        overview.print_mission(client.mission(mission), SiteClock(client.site()))


def _show_fleet(client: Client, statuses: Sequence[str], limit: int, as_json: bool) -> None:
    newest = client.missions(statuses, limit + 1)
    missions, more = newest[:limit][::-1], len(newest) > limit
    fleet = client.robots() | client.alerts() | client.ways() | client.fleet()
    if as_json:
        print_json(fleet | {"missions": missions, "more": more})
        return
    site = client.site()
    clock = SiteClock(site)
    print_line(f"{site['name'] or 'Site'} at {clock.show(clock.now)} ({site['timezone']})")
    if fleet["paused"]:
        print_line(pause_line(fleet))
    overview.print_robots(fleet["robots"], clock)
    print_line("")
    if fleet["ways"]:
        overview.print_ways(fleet["ways"], clock)
        print_line("")
    if missions:
        overview.print_missions(missions, clock)
    else:
        print_line("No open missions." if statuses == OPEN_STATUSES else "No such missions.")
    if more:
        print_line(f"These are the newest {limit:,}; --limit shows more.")
    if site["closed"]:
        print_line(closures_line(site["closed"]))
    for alert in fleet["alerts"][:limit]:
        print_line(f"! {alert['text']}")


@click.command()
@click.argument("mission")
@daemon_command
def explain(client: Client, mission: str, as_json: bool) -> None:
    """Show each robot's bid or refusal for a mission."""
    story = client.story(mission)
    if as_json:
        print_json(story)
    else:
        clock = SiteClock(client.site())
        overview.print_story(story, clock)
        if story["mission"]["phase"] not in (None, "queued"):
            overview.print_queues(story["mission"]["robot"], client.ways()["ways"], clock)
