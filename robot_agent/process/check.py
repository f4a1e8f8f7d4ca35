"""`robot-agent --check`: talk to the robot, move nothing, and list what is right and wrong."""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import click
import structlog

from common.errors import unknown_name
from common.model.robot import Robot
from common.model.site_map import SiteMap
from common.model.vehicle import Vehicle
from common.wire.messages import PROTOCOL_VERSION, Enquiry, Refusal, Welcome
from robot_agent.core.events import Health, Observed
from robot_agent.drivers.context import DriverEvent
from robot_agent.drivers.interface import Context, Driver, Finding, defines, takes_whole_missions
from robot_agent.process.connection import Connection
from robot_agent.process.from_options import make_context, make_driver, read_keys, read_spec
from robot_agent.process.options import Options

ANSWER_S = 5.0
OPEN_S = 30.0
# What a driver that has opened gets, to report from its own threads.
REPORT_S = 1.0
COLOURS = {"ok": "green", "note": "yellow", "wrong": "red"}


def run_check(options: Options, site_file: Path | None) -> bool:
    """Whether nothing is wrong."""
    events: list[DriverEvent] = []
    context = make_context(options, events.append)
    driver, wrong = make_driver(options, context), 0
    with closing(driver):
        for finding in _findings(options, site_file, driver, events):
            wrong += finding.verdict == "wrong"
            verdict = click.style(f"{finding.verdict:5}", fg=COLOURS[finding.verdict])
            click.echo(f"{verdict} {finding.subject:8}  {_printable(finding.text)}")
            if finding.remedy:
                click.echo(f"{'':16}-> {_printable(finding.remedy)}")
    click.echo(f"{wrong} wrong." if wrong else "Nothing is wrong.")
    return not wrong


def _findings(
    options: Options, site_file: Path | None, driver: Driver, events: list[DriverEvent]
) -> Iterator[Finding]:
    context, spec = driver.context, read_spec(options)
    found = _from_file(options, site_file, spec) if site_file else _from_auctioneer(options, spec)
    if isinstance(found, Vehicle):
        context.follow(found, 1.0)
        yield Finding("ok", "site", f"{options.robot}, on a map of {len(found.map.index)} places")
    else:
        yield found
    if defines(type(driver), "check") and not takes_whole_missions(type(driver)):
        yield from driver.check()
    elif context.has_site:
        yield from _by_opening(driver, context, events)


def _from_file(options: Options, path: Path, spec: Robot | None) -> Vehicle | Finding:
    from common.files.site_file import load_site

    site = load_site(path)
    if (robot := site.robots.get(options.robot, spec)) is None:
        text = unknown_name("robot", options.robot, site.robots)
        return Finding("wrong", "site", text, "correct --robot, or give --spec")
    return Vehicle(robot, site.map, site.rules(dated=False))


def _from_auctioneer(options: Options, spec: Robot | None) -> Vehicle | Finding:
    """It does not join, so the robot's own agent may be running."""
    robot, session = options.robot, secrets.token_hex(6)
    enquiry = Enquiry(
        robot=robot, session=session, protocol=PROTOCOL_VERSION, sequence=0, spec=spec
    )
    give_up_at, keys = time.monotonic() + ANSWER_S, read_keys(options)
    with closing(Connection(options.addresses, keys, structlog.get_logger())) as connection:
        while time.monotonic() < give_up_at:
            connection.send(enquiry)
            for _, reply in connection.receive(dict(connection.poller.poll(1000))):
                if isinstance(reply, Welcome):
                    return Vehicle(reply.robot, SiteMap(reply.layout), reply.rules)
                if isinstance(reply, Refusal):
                    return Finding("wrong", "site", f"the auctioneer refuses: {reply.reason}")
    text = f"no answer from {', '.join(options.addresses)}, so nothing is held against the map"
    return Finding("wrong", "site", text, "correct --connect and the keys, or give --site FILE")


def _by_opening(driver: Driver, context: Context, events: list[DriverEvent]) -> Iterator[Finding]:
    """For a driver with no check of its own: what it would tell an agent."""
    outcome: list[Exception | None] = []

    def attempt() -> None:
        try:
            driver.open()
            outcome.append(None)
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(OPEN_S)
    if outcome != [None]:
        why = f"{type(outcome[0]).__name__}: {outcome[0]}" if outcome else f"not in {OPEN_S:g} s"
        yield Finding("wrong", "robot", f"its driver cannot start: {why}", "check --driver-config")
        return
    time.sleep(REPORT_S)
    fault = next((each.fault for each in reversed(events) if isinstance(each, Health)), None)
    yield Finding("wrong", "robot", fault) if fault else Finding("ok", "robot", "its driver starts")
    reports = (vars(each).items() for each in list(events) if isinstance(each, Observed))
    seen = {name: value for report in reports for name, value in report if value is not None}
    if (place := seen.get("place")) in context.map.index:
        yield Finding("ok", "position", f"at {place}")
    elif place:
        yield Finding("wrong", "position", unknown_name("place", place, context.map.index))
    if "charge_wh" in seen:
        yield Finding("ok", "battery", f"{seen['charge_wh']:.0f} Wh")
    yield from (Finding("note", "state", f"it reports {text}") for text in seen.get("warnings", ()))


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)
