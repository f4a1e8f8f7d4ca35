"""What an operator may order. The daemon records who ordered it."""

from typing import Any

import click

from auctioneer.cli.client.client import Client, Json
from auctioneer.cli.client.display import mission_line, print_result
from auctioneer.cli.connection import daemon_command
from auctioneer.cli.mission_options import TIME_FORMS, date_options, mission_fields, priority_option
from common.model.dates import DATE_FIELDS

CLEARABLE = [name.replace("_", "-") for name in ("priority", *DATE_FIELDS)]


@click.command()
@click.argument("mission")
@click.argument("action", type=click.Choice(["retry", "done", "cancel", "return"]))
@click.option("--origin", metavar="PLACE", help="For a retry: where the load is now.")
@daemon_command
def settle(client: Client, mission: str, action: str, origin: str | None, as_json: bool) -> None:
    """Decide an interrupted mission, or a cancelled load.

    Find the robot and its load first. `retry` sends on a robot that has the load and can go;
    otherwise, or with --origin, any robot fetches it. `return` has the robot take it back. After
    `done` or `cancel`, the load counts as taken off.
    """
    _print_mission(client.settle(mission, action, origin), as_json)


@click.command(epilog=TIME_FORMS)
@click.argument("mission")
@priority_option
@date_options
@click.option(
    "--clear",
    type=click.Choice(CLEARABLE),
    multiple=True,
    help="Forget a value that was given, so that it is derived again; repeatable.",
)
@daemon_command
def edit(client: Client, mission: str, clear: list[str], as_json: bool, **options: Any) -> None:
    """Change a mission's priority or dates, and auction it again."""
    changes = {name.replace("-", "_"): None for name in clear} | mission_fields(client, options)
    if not changes:
        raise click.UsageError("nothing to change; give --priority, a date or --clear")
    _print_mission(client.edit(mission, changes), as_json)


@click.command()
@click.argument("mission")
@click.argument("robot", required=False)
@click.option("--clear", is_flag=True, help="Let any robot do it again.")
@daemon_command
def pin(client: Client, mission: str, robot: str | None, clear: bool, as_json: bool) -> None:
    """Let only ROBOT do a mission.

    The robot must still bid for it. If it declines, the mission waits, with the reason.
    """
    if clear == (robot is not None):
        raise click.UsageError("give either a ROBOT or --clear")
    _print_mission(client.pin(mission, robot), as_json)


def _print_mission(mission: Json, as_json: bool) -> None:
    print_result(mission, mission_line(mission), as_json)


@click.command()
@click.argument("robot")
@daemon_command
def drain(client: Client, robot: str, as_json: bool) -> None:
    """Take a robot out of service.

    It ends its running mission. Its others are auctioned again.
    """
    drained = client.set_drained(robot, True)
    running = f"; it is still running {drained['running']}" if drained["running"] else ""
    print_result(drained, f"{robot} is drained{running}", as_json)


@click.command()
@click.argument("robot")
@daemon_command
def restore(client: Client, robot: str, as_json: bool) -> None:
    """Bring a drained robot back into service."""
    restored = client.set_drained(robot, False)
    offline = "" if restored["online"] else ", but it is offline"
    print_result(restored, f"{robot} may take missions again{offline}", as_json)


@click.command()
@click.argument("robot")
@daemon_command
def free(client: Client, robot: str, as_json: bool) -> None:
    """Free the ways that a lost or broken robot holds.

    Get it out of them first: other robots will drive in.
    """
    print_result(client.free(robot), f"{robot} holds nothing now", as_json)


@click.command()
@daemon_command
def pause(client: Client, as_json: bool) -> None:
    """Have every robot clear the shared ways and stop.

    This is no safety function. `status` shows which robots have yet to stop.
    """
    fleet = client.set_paused(True)
    print_result(fleet, pause_line(fleet), as_json)


@click.command()
@daemon_command
def resume(client: Client, as_json: bool) -> None:
    """Let a paused fleet go on."""
    print_result(client.set_paused(False), "The fleet goes on.", as_json)


def pause_line(fleet: Json) -> str:
    groups = {"Not yet stopped": fleet["not_stopped"], "Out of reach": fleet["unheard"]}
    behind = [f"{label}: {', '.join(robots)}." for label, robots in groups.items() if robots]
    return " ".join(["The fleet is paused.", *(behind or ["Every robot has stopped."])])


@click.command()
@click.argument("link")
@click.argument("other_end", required=False)
@daemon_command
def close(client: Client, link: str, other_end: str | None, as_json: bool) -> None:
    """Close a lift or a corridor to the robots.

    Give the link's name, or the two places that it joins.
    """
    _print_closed(client.set_closed(_link(link, other_end), True), as_json)


@click.command()
@click.argument("link")
@click.argument("other_end", required=False)
@daemon_command
def reopen(client: Client, link: str, other_end: str | None, as_json: bool) -> None:
    """Open a closed lift or corridor again.

    Give the link's name, or the two places that it joins.
    """
    _print_closed(client.set_closed(_link(link, other_end), False), as_json)


def _link(link: str, other_end: str | None) -> Json:
    return {"name": link} if other_end is None else {"from": link, "to": other_end}


def _print_closed(answer: Json, as_json: bool) -> None:
    print_result(answer, closures_line(answer["closed"]), as_json)


def closures_line(closed: list[Json]) -> str:
    passages = ", ".join(f"{passage['from']} - {passage['to']}" for passage in closed)
    return f"Closed: {passages}" if closed else "Every link is open now."


@click.command()
@daemon_command
def reload(client: Client, as_json: bool) -> None:
    """Have the daemon take up its edited site file.

    If it refuses the file, it says why and goes on with the site that it has.
    """
    site = client.reload()
    print_result(site, f"The site is reloaded; it has {len(site['places'])} places.", as_json)
