"""Looking back at what real agents did, while their daemon runs."""

import csv
import json
import re

import pytest

from auctioneer import load_site, load_trace
from auctioneer.analysis.studies.questions import trial_of
from auctioneer.inputs.traces.events import read_events
from tests.support.fleet import site_text
from tests.support.ward import auctioneer, json_of


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def report(fleet, *options):
    out = fleet.folder / "report"
    summary = json_of(
        "report", "--state", fleet.state, "--site", fleet.site, "--out", out, *options
    )
    return summary, rows_of(out / "schedule.csv")


def data_of(page):
    return json.loads(re.search('id="data">(.*?)</script>', page)[1])


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_the_report_holds_what_was_done_between_two_dates(fleet, store, request):
    if store == "postgres":
        fleet.state = request.getfixturevalue("postgres").new_database()
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    daemon.submit("first")
    daemon.submit("second", after="first")
    second, first = (daemon.await_status(name, "done") for name in ("second", "first"))
    between = (first["start"] + second["start"]) / 2

    summary, rows = report(fleet)
    assert (summary["done"], [row["robot"] for row in rows]) == (2, ["r1", "r1"])
    worked_s = sum(each["end"] - each["start"] for each in (first, second))
    assert summary["robots"]["r1"]["mission_s"] == pytest.approx(worked_s, abs=0.01)
    moves = rows_of(fleet.folder / "report/moves.csv")
    assert [(row["from"], row["to"]) for row in moves] == [
        ("dock", "pharmacy"),
        ("ward", "pharmacy"),
    ]
    assert [row["id"] for row in report(fleet, "--to", between)[1]] == ["first"]
    assert [row["id"] for row in report(fleet, "--from", between)[1]] == ["second"]

    answer = daemon.http.get("/v1/report", params={"from": between}).raise_for_status()
    assert answer.headers["content-type"].startswith("text/html")
    assert data_of(answer.text) == data_of((fleet.folder / "report/report.html").read_text())


def test_an_export_has_the_operators_orders_and_a_replay_ends_as_the_day_did(fleet):
    fleet.site.write_text(site_text().replace("[map]", "[map]\nshared = { lift = 1 }"))
    daemon = fleet.daemon()
    daemon.post("/v1/links/close", name="lift")
    daemon.post("/v1/links/close", **{"from": "pharmacy", "to": "ward"})
    daemon.submit("m", destination="lab", priority="routine")
    due = round(daemon.get("/v1/pulse")["now"]) + 5000.25
    daemon.http.patch(
        "/v1/missions/m", json={"priority": None, "due": due, "earliest_start": due - 6000}
    ).raise_for_status()
    daemon.post("/v1/missions/m/pin", robot="r2")
    fleet.join(daemon, "r1", "r2")
    daemon.post("/v1/links/reopen", name="lift")
    live = daemon.await_status("m", "done")

    logged = fleet.folder / "logged"
    json_of("export", "--state", fleet.state, "--site", fleet.site, "--out", logged)
    site = load_site(fleet.site)
    trace = load_trace(logged / "trace.csv", site)
    assert trace.actuals["m"] == pytest.approx((live["start"], live["end"]), abs=1e-3)
    events = read_events(logged / "events.csv", site, trace)
    assert [event.link for event in events if event.link] == ["lift", ("pharmacy", "ward"), "lift"]
    run = trial_of(site, trace, "auction", 0.0, 0, events).run()
    assert run.outcomes[0][1:3] == ("done", "r2")
    assert (run.outcomes[0].mission.due, run.outcomes[0].mission.priority) == (due, None)
    assert run.outcomes[0].start >= events[-1].at
    assert report(fleet)[0]["ways"]["lift"]["passages"] == len(run.passages) == 1


def test_a_report_that_cannot_be_written_says_why(fleet):
    daemon = fleet.daemon()
    refused = daemon.http.get("/v1/report", params={"from": "2026-05-02", "to": "2026-05-01"})
    assert (refused.status_code, refused.json()["field"]) == (422, "to")
    places = ["--state", fleet.state, "--site", fleet.site, "--out", fleet.folder]
    assert "--from: '10:00' is no date" in auctioneer("report", *places, "--from", "10:00").stderr
    fleet.site.write_text("[map")
    refused = daemon.http.get("/v1/report")
    assert (refused.status_code, "site.toml" in refused.json()["detail"]) == (503, True)
