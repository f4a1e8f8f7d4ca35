"""Calls from the daemon to a site's own systems."""

from typing import get_args

import click

from auctioneer.cli.client.client import Client
from auctioneer.cli.client.display import print_line, print_result, print_table
from auctioneer.cli.connection import daemon_command
from auctioneer.server.webhooks.record import Topic


@click.group()
def webhooks() -> None:
    """Have the daemon post arrivals and alerts, as to a pager."""


@webhooks.command()
@click.argument("name")
@click.argument("address")
@click.option(
    "--event",
    "events",
    type=click.Choice(get_args(Topic)),
    multiple=True,
    help="Only this kind; repeatable.  [default: all]",
)
@click.option("--place", help="Only what concerns this place.")
@daemon_command
def add(
    client: Client, name: str, address: str, events: list[str], place: str | None, as_json: bool
) -> None:
    """Post to ADDRESS from now on, and print the secret that signs each call."""
    terms = {"id": name, "url": address, "events": events or get_args(Topic), "place": place}
    added = client.add_webhook(terms)
    print_result(added, added["secret"], as_json)
    print_line("Give this secret to the receiver, so that it can check each call.", err=True)


@webhooks.command("list")
@daemon_command
def list_webhooks(client: Client, as_json: bool) -> None:
    """Show the webhooks, and any that fails."""
    answer = client.webhooks()
    if as_json or not answer["webhooks"]:
        print_result(answer, "There are no webhooks.", as_json)
        return
    print_table(
        ("Name", "Address", "Events", "Place", "Problem"),
        [
            (w["id"], w["url"], ", ".join(w["events"]), w["place"], w["problem"])
            for w in answer["webhooks"]
        ],
    )


@webhooks.command()
@click.argument("name")
@daemon_command
def remove(client: Client, name: str, as_json: bool) -> None:
    """Stop a webhook. What it has not yet been sent is dropped."""
    print_result(client.remove_webhook(name), f"{name} is removed", as_json)
