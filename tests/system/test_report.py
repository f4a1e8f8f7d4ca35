"""Looking back at what real agents did, while their daemon runs."""

import csv
import json
import re

import pytest

from tests.support.ward import auctioneer, json_of


def report(fleet, *options):
    out = fleet.folder / "report"
    summary = json_of(
        "report", "--state", fleet.state, "--site", fleet.site, "--out", out, *options
    )
    return summary, list(csv.DictReader((out / "schedule.csv").read_text().splitlines()))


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
    assert [row["id"] for row in report(fleet, "--to", between)[1]] == ["first"]
    assert [row["id"] for row in report(fleet, "--from", between)[1]] == ["second"]

    answer = daemon.http.get("/v1/report", params={"from": between}).raise_for_status()
    assert answer.headers["content-type"].startswith("text/html")
    assert data_of(answer.text) == data_of((fleet.folder / "report/report.html").read_text())


def test_a_report_that_cannot_be_written_says_why(fleet):
    daemon = fleet.daemon()
    refused = daemon.http.get("/v1/report", params={"from": "2026-05-02", "to": "2026-05-01"})
    assert (refused.status_code, refused.json()["field"]) == (422, "to")
    places = ["--state", fleet.state, "--site", fleet.site, "--out", fleet.folder]
    assert "--from: '10:00' is no date" in auctioneer("report", *places, "--from", "10:00").stderr
    fleet.site.write_text("[map")
    refused = daemon.http.get("/v1/report")
    assert (refused.status_code, "site.toml" in refused.json()["detail"]) == (503, True)
