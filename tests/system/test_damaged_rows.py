"""A row that cannot be read stops no other work, unless going on would be unsafe."""

import sqlite3
from contextlib import closing

from tests.support.fleet import until
from tests.support.ward import json_of


def run_sql(fleet, statement, *values):
    with closing(sqlite3.connect(fleet.state / "auction.db")) as database, database:
        return database.execute(statement, values).fetchall()


def test_an_open_mission_is_set_aside_until_it_is_mended(fleet):
    daemon = fleet.daemon()
    daemon.submit("bad")
    daemon.submit("follower", after="bad")
    daemon.post("/v1/recurring", id="daily", cron="0 0 1 1 *", mission={"origin": "ward"})
    daemon.stop()
    read, write = "SELECT body FROM auction_missions", "UPDATE auction_missions SET body = ?"
    ((body,),) = run_sql(fleet, f"{read} WHERE id = 'bad'")
    run_sql(fleet, f"{write} WHERE id = 'bad'", "{")
    run_sql(fleet, "UPDATE auction_recurrences SET body = '{'")
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    assert daemon.http.post("/v1/missions", json={"id": "bad", "origin": "lab"}).status_code == 409
    daemon.submit("other")
    daemon.await_status("other", "done")
    assert daemon.mission("follower")["reason"] == "waits for mission bad"
    alerts = [
        each["text"] for each in daemon.get("/v1/alerts")["alerts"] if each["kind"] == "damaged"
    ]
    assert [text.split()[1] for text in alerts] == ["'bad'", "'daily'"]
    assert run_sql(fleet, f"{read} WHERE id = 'bad'") == [("{",)]
    run_sql(fleet, f"{write} WHERE id = 'bad'", body)
    daemon.post("/v1/site/reload")
    daemon.await_status("follower", "done")
    assert list(fleet.starts().items()) == [("other", 1), ("bad", 1), ("follower", 1)]


def test_the_robot_with_its_load_is_drained(fleet):
    daemon = fleet.daemon()
    (agent,) = fleet.join(daemon, "r1")
    daemon.submit("bad", drop_s=1e6)
    until(lambda: daemon.mission("bad")["custody"] == "robot")
    daemon.stop()
    agent.stop()
    run_sql(fleet, "UPDATE auction_missions SET body = '{'")
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    assert daemon.robots()["r1"]["drained"]
    assert "r1 may have its load" in daemon.get("/v1/alerts")["alerts"][0]["text"]


def test_a_robots_row_is_refused_by_name(fleet):
    daemon = fleet.daemon()
    daemon.post("/v1/robots/r1/drain")
    daemon.stop()
    run_sql(fleet, "UPDATE auction_robots SET body = '{'")
    again = fleet.launch()
    assert again.wait() == 2
    assert "row 'r1' of auction_robots" in again.output


def test_an_export_and_a_report_go_on_and_name_what_they_leave_out(fleet):
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    for name in ("good", "bad"):
        daemon.submit(name)
        daemon.await_status(name, "done")
    daemon.stop()
    run_sql(fleet, "UPDATE auction_missions SET body = '{' WHERE id = 'bad'")
    run_sql(fleet, "UPDATE auction_notes SET body = '{' WHERE mission = 'bad' AND kind = 'done'")
    where = ("--state", fleet.state, "--site", fleet.site, "--out", fleet.folder / "out")
    for command, key in (("export", "left_out"), ("report", "assumptions")):
        answer = json_of(command, *where)
        assert answer["missions"] == 1
        assert "row 'bad' of auction_missions" in str(answer[key])
        assert "of auction_notes" in str(answer[key])
