"""Giving a trace to a running daemon: all at once, or each mission at its time."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from math import inf
from pathlib import Path

from msgspec.structs import replace
from rich.progress import MofNCompleteColumn, Progress

from auctioneer.analysis.results.terminal import plain_console
from auctioneer.cli.client.client import Client
from auctioneer.cli.client.display import SiteClock, print_line, print_result
from auctioneer.cli.client.feeding import (
    Retiming,
    Tally,
    in_sending_order,
    named_by_content,
    site_of,
)
from auctioneer.cli.client.transport import Rejected
from auctioneer.cli.connection import connect
from auctioneer.cli.trace_options import load_trace
from auctioneer.inputs.traces.events import FleetEvent
from auctioneer.inputs.traces.missions import Trace
from auctioneer.inputs.traces.options import TraceOptions
from common.errors import InputError
from common.model.request import MissionRequest
from common.model.site import Site

# A feed outlasts a restart of the daemon.
FEED_PATIENCE_S = 60.0
REFUSALS_SHOWN = 20


def submit_file(client: Client, path: Path, options: TraceOptions, as_json: bool) -> None:
    """Date-times stand as they are, clock times are today's, and plain seconds count from now."""
    site = client.site()
    today = options.date or SiteClock(site).local_now.date().isoformat()
    trace = load_trace(path, site_of(site), replace(options, date=today))
    retiming = Retiming() if trace.dated else Retiming(daemon_zero=site["now"])
    missions = []
    for _, request in in_sending_order(trace.requests):
        missions.append(retiming.fields(request))
        if request.id in trace.unannounced:
            del missions[-1]["requested"]
    tally = Tally()
    tally.submit(client, named_by_content(missions, trace.unnamed))
    _report(tally, as_json)


def feed_daemon(
    read: Callable[[Site], tuple[Trace, Sequence[FleetEvent]]],
    urls: Sequence[str],
    *,
    speed: float | None = None,
    token_file: Path | None = None,
    ca: Path | None = None,
    as_json: bool = False,
) -> None:
    """The first request is sent at once, and every time in the trace moves with it."""
    if speed is not None and not 1e-3 <= speed < inf:
        raise InputError(f"--speed: {speed:g} is not a speed; give a number from 0.001 up")
    with connect(urls, token_file, ca) as client:
        trace, events = read(site_of(client.site()))
        if others := sorted({event.event for event in events} - {"cancel"}):
            raise InputError(
                f"only cancellations can be fed to a daemon, not {', '.join(others)}; "
                "start and stop its agents instead, or replay without --url"
            )
        client.transport.patience_s = FEED_PATIENCE_S
        _report(_feed(client, trace.requests, events, speed), as_json)


def _feed(
    client: Client,
    requests: Sequence[MissionRequest],
    cancellations: Sequence[FleetEvent],
    speed: float | None,
) -> Tally:
    unsent, tally = deque(in_sending_order(requests)), Tally()
    sent_at = {request.id: at for at, request in unsent}
    withdrawals = deque(
        sorted((max(e.at, sent_at[e.mission]), e.mission) for e in cancellations if e.mission)
    )
    site, began = client.site(), time.monotonic()
    pace = speed or site["speed"]
    if pace != site["speed"]:
        print_line(
            f"The trace runs at {pace:g}x and the daemon at {site['speed']:g}x: "
            "its dates are scaled to fit, but the robots' trips are not.",
            err=True,
        )
    retiming = Retiming(unsent[0][0] if unsent else 0.0, site["now"], site["speed"] / pace)
    with _progress() as progress:
        task = progress.add_task("Feeding", total=len(unsent))
        while unsent or withdrawals:
            at = min(queue[0][0] for queue in (unsent, withdrawals) if queue)
            time.sleep(max(0.0, began + (at - retiming.trace_zero) / pace - time.monotonic()))
            at = max(at, retiming.trace_zero + (time.monotonic() - began) * pace)
            due = []
            while unsent and unsent[0][0] <= at:
                due.append(retiming.fields(unsent.popleft()[1]))
            tally.submit(client, due)
            while withdrawals and withdrawals[0][0] <= at:
                _cancel(client, withdrawals.popleft()[1], tally)
            progress.advance(task, len(due))
    return tally


def _cancel(client: Client, mission: str, tally: Tally) -> None:
    if any(refusal["id"] == mission for refusal in tally.refused):
        # A mission of that id may exist, and be somebody else's.
        return
    try:
        client.cancel(mission)
        tally.counts["cancelled"] += 1
    except Rejected as error:
        # As in a replay, it is no fault to withdraw a mission that is already done.
        if error.status != 409:
            tally.refuse(mission, str(error))


def _progress() -> Progress:
    console = plain_console(stderr=True)
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


def _report(tally: Tally, as_json: bool) -> None:
    print_result(tally.document(), tally.sentence(), as_json)
    for refusal in tally.refused[:REFUSALS_SHOWN]:
        print_line(f"{refusal['id']}: {refusal['problem']}", err=True)
    if tally.refused:
        raise InputError(f"the daemon refused {len(tally.refused):,}; --json lists them all")
