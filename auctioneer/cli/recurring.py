"""Missions that come round by the clock."""

from typing import Any

import click

from auctioneer.cli.client.client import Client
from auctioneer.cli.client.display import SiteClock, print_line, print_result, print_table, route
from auctioneer.cli.connection import daemon_command
from auctioneer.cli.mission_options import mission_fields, work_options
from common.model.dates import DATE_FIELDS


@click.group()
def recurring() -> None:
    """Manage missions that come round by the clock."""


@recurring.command()
@click.argument("name")
@click.argument("cron")
@work_options
@click.option(
    "--sets",
    type=click.Choice([name.replace("_", "-") for name in DATE_FIELDS]),
    default="earliest-start",
    show_default=True,
    help="Which of the mission's dates CRON gives.",
)
@click.option(
    "--notice-s",
    type=float,
    help="Submit each mission this long before its time, so that robots can plan.  [default: 900]",
)
@click.option(
    "--catch-up-s",
    type=float,
    help="After an outage, make up the latest one if it is no older than this.  [default: 3600]",
)
@daemon_command
def add(client: Client, name: str, cron: str, sets: str, as_json: bool, **options: Any) -> None:
    """Submit a mission at each time that CRON names, in the site's time zone.

    \b
    auctioneer recurring add linen '30 7 * * mon-fri' --origin laundry --destination icu
    """
    mission = mission_fields(client, options)
    timing = {key: mission.pop(key) for key in ("notice_s", "catch_up_s") if key in mission}
    terms = {"id": name, "cron": cron, "sets": sets.replace("-", "_"), "mission": mission}
    added = client.add_recurrence(terms | timing)
    upcoming = SiteClock(client.site()).show(added["next"])
    print_result(added, f"{name}: {added['in_words']}; the next is at {upcoming}", as_json)


@recurring.command("list")
@daemon_command
def list_recurring(client: Client, as_json: bool) -> None:
    """Show the recurring missions, and any that was missed."""
    answer = client.recurrences()
    if as_json or not answer["recurring"]:
        print_result(answer, "There are no recurring missions.", as_json)
        return
    clock = SiteClock(client.site())
    print_table(
        ("Name", "Cron", "Next", "Route", "Added by"),
        [
            (r["id"], r["cron"], clock.show(r["next"]), route(r["mission"]), r["created_by"])
            for r in answer["recurring"]
        ],
    )
    for each in answer["recurring"]:
        if each["last_missed"]:
            print_line(f"Missed: {each['last_missed']}")


@recurring.command()
@click.argument("name")
@click.option("--cancel", is_flag=True, help="Also cancel its missions that have not begun.")
@daemon_command
def remove(client: Client, name: str, cancel: bool, as_json: bool) -> None:
    """Stop a recurring mission. Those that it has already submitted are named, and stay."""
    print_result(client.remove_recurrence(name, cancel), f"{name} recurs no more", as_json)
