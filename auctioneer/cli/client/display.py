"""The API's answers on a terminal. Whatever came from the daemon is shown as plain text."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import click
from rich.table import Table

from auctioneer.analysis.results.terminal import plain_console, print_json
from auctioneer.wording import NO_VALUE, printable

Json = dict[str, Any]
# In a pipe no row is wrapped, so that it can be searched.
PIPED_WIDTH = 10_000


class SiteClock:
    """The daemon's time, which in a demo runs faster than ours."""

    def __init__(self, site: Json) -> None:
        self.now: float = site["now"]
        self.zone = ZoneInfo(site["timezone"])
        self.local_now = datetime.fromtimestamp(self.now, self.zone)

    def show(self, at: float | None) -> str:
        if at is None:
            return NO_VALUE
        try:
            local = datetime.fromtimestamp(at, self.zone)
        except (ValueError, OverflowError):
            return f"{at:.0f}"
        today = local.date() == self.local_now.date()
        return f"{local:%H:%M:%S}" if today else f"{local:%Y-%m-%d %H:%M:%S}"


def print_line(text: str, *, err: bool = False) -> None:
    click.echo(printable(text), err=err)


def print_result(document: Json, sentence: str, as_json: bool) -> None:
    if as_json:
        print_json(document)
    else:
        print_line(sentence)
        for other in document.get("affected", ()):
            print_line(f"  {other['id']} {other['effect']}")


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str | None]]) -> None:
    table = Table(box=None, pad_edge=False, show_header=any(headings))
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*(printable(NO_VALUE if cell is None else cell) for cell in row))
    console = plain_console()
    if not console.is_terminal:
        console.width = PIPED_WIDTH
    console.print(table)


def mission_line(mission: Json) -> str:
    robot = f" ({mission['robot']})" if mission["robot"] else ""
    reason = f": {mission['reason']}" if mission["reason"] else ""
    line = f"{mission['id']} is {mission['status']}{robot}{reason}"
    is_astray = mission["status"] != "running" and mission["carrier"] and custody(mission)
    return f"{line}; its load is {custody(mission)}" if is_astray else line


def custody(mission: Json) -> str:
    """Where its load is. Work in one place has none."""
    if route(mission) == mission["origin"]:
        return ""
    carrier = mission["carrier"]
    return {
        "origin": f"at {mission['origin']}",
        "robot": f"on {carrier}, going back" if mission["returning"] else f"on {carrier}",
        "unknown": f"perhaps on {carrier}" if carrier else "unknown",
        "handed_over": "handed over" if mission["status"] == "done" else "taken off",
    }[mission["custody"]]


def route(mission: Json) -> str:
    origin, stops = mission["origin"], mission.get("stops") or ()
    destination = mission.get("destination") or origin
    return " > ".join([origin, *stops, destination] if stops or destination != origin else [origin])
